using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>The closure of one cell. kinetic.h describes each function.</summary>
internal static unsafe class SolverExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_state_length")]
    public static int StateLength(int order, nuint* length) =>
        Run(() => At(length) = (nuint)WarmState.Length(Moments.Count(Guard.Order(order))));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_create")]
    public static int Create(nint grid, int order, nint* solver) =>
        Handles.Create(solver, () => new ClosureSolver(Handles.Get<VelocityGrid>(grid), order));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_solve")]
    public static int Solve(
        nint solver,
        double* moments,
        nuint momentsLength,
        Options* options,
        double* state,
        nuint stateLength,
        Result* result
    )
    {
        try
        {
            At(result) = Result.Of(
                Handles
                    .Get<ClosureSolver>(solver)
                    .Solve(SpanOf(moments, momentsLength), Options.Read(options), SpanOf(state, stateLength))
            );
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_next_moments")]
    public static int NextMoments(nint solver, double* next, nuint length)
    {
        try
        {
            ReadOnlySpan<double> moments = Handles.Get<ClosureSolver>(solver).NextMoments;
            Guard.Length(SpanOf(next, length), moments.Length, "one per moment of the next order", nameof(next));
            moments.CopyTo(SpanOf(next, length));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_flux")]
    public static int Flux(nint solver, int axis, double* flux, nuint length)
    {
        try
        {
            Handles.Get<ClosureSolver>(solver).GetFlux((Axis)axis, SpanOf(flux, length));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_half_fluxes")]
    public static int HalfFluxes(nint solver, int axis, double* positive, double* negative, nuint length)
    {
        try
        {
            Handles
                .Get<ClosureSolver>(solver)
                .GetHalfRangeFluxes((Axis)axis, SpanOf(positive, length), SpanOf(negative, length));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_distribution")]
    public static int Distribution(nint solver, double* f, nuint length)
    {
        try
        {
            Handles.Get<ClosureSolver>(solver).GetDistribution(SpanOf(f, length));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }
}
