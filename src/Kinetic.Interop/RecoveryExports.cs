using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Low-rank recovery. kinetic.h describes each function.</summary>
internal static unsafe class RecoveryExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_recovery_create")]
    public static int Create(nint grid, int order, int maxSteps, nint* recovery) =>
        Handles.Create(recovery, () => new Recovery(Handles.Get<VelocityGrid>(grid), order, maxSteps));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_recovery_solve")]
    public static int Solve(
        nint recovery,
        double* moments,
        nuint momentsLength,
        int* ranks,
        double* f,
        nuint fLength,
        Recovered* recovered
    )
    {
        try
        {
            Recovery own = Handles.Get<Recovery>(recovery);
            Span<int> most = SpanOf(ranks, 3);
            Guard.Field(SpanOf(f, fLength), own.Cell.Grid);
            using SoleUse use = own.Begin(out CancellationToken cancellation);
            RecoveryResult result = own.Solver.Solve(
                SpanOf(moments, momentsLength),
                Truncation.ToRanks(most[0], most[1], most[2]),
                own.Cell,
                cancellation
            );
            own.Cell.Expand(SpanOf(f, fLength));
            At(recovered) = new Recovered(
                (int)result.Stop,
                result.Iterations,
                own.Cell.DegreesOfFreedom,
                result.MomentError
            );
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private sealed class Recovery(VelocityGrid grid, int order, int maxSteps) : Cancellable
    {
        public EntropicRecovery Solver { get; } =
            maxSteps == 0 ? new(grid, order) : new(grid, order) { MaxIterations = maxSteps };

        public CompressedCell Cell { get; } = new(grid);
    }
}
