using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>One closure of the whole grid, as cheap as a cell's state allows: from its linearisation, else from a new one, else exactly.</summary>
internal sealed class WholeCloser
{
    // The exact closure's own moment error. A linearisation cannot be trusted further.
    private const double Exact = 1e-10;

    // A cell whose linearisation was of no use waits this many solves before it pays for another.
    private const int Patience = 16;

    private readonly SparseEntropicQuadrature _exact;
    private readonly ScaledCell _cell;
    private readonly Linearisation _linearisation;
    private readonly Relinearisation _relinearisation;
    private readonly double[] _copy;
    private readonly ExactFluxes _exactFluxes;

    public WholeCloser(VelocityGrid grid, int order, int directions, double tolerance, Lapack lapack, Profiler profiler)
    {
        _exact = new SparseEntropicQuadrature(grid, order, lapack, directions, profiler);
        _cell = new ScaledCell(grid, order);
        _linearisation = new Linearisation(_exact.Problem, directions, tolerance);
        _relinearisation = new Relinearisation(_exact, _linearisation, lapack);
        _exactFluxes = new ExactFluxes(_exact.Problem, _exact.Solution, directions);
        _copy = new double[Moments.Count(order)];
    }

    public int StateLength => _linearisation.StateLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Close(
        ReadOnlySpan<double> moments,
        Span<double> state,
        Halves fluxes,
        CancellationToken cancellation
    )
    {
        // The fluxes may take the moments' place, which are read until the last flux is written.
        if (moments.Overlaps(fluxes.Positive) || moments.Overlaps(fluxes.Negative))
        {
            moments.CopyTo(_copy);
            moments = _copy;
        }

        FlowState view = new(state, moments.Length);
        FlowResult result = Solve(moments, view, out LinearStep step, cancellation);
        if (step.IsAccurate)
        {
            _linearisation.WriteFluxes(step, view, moments, fluxes);
        }
        else if (result.Swept)
        {
            _exactFluxes.Write(moments, result.Status == ClosureStatus.Converged, fluxes);
        }
        else
        {
            fluxes.Clear();
        }

        return result;
    }

    /// <summary>
    /// Returns with an accurate step, or with nothing to solve, or with the exact closure's solution and its status.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FlowResult Solve(
        ReadOnlySpan<double> moments,
        FlowState state,
        out LinearStep step,
        CancellationToken cancellation
    )
    {
        step = default;
        if (_cell.Read(moments, Exact) is ClosureStatus trivial)
        {
            state.Forget();
            return new FlowResult(trivial, swept: false, 0);
        }

        if (_cell.FitsFlatAxes && _linearisation.IsIn(state))
        {
            step = _linearisation.StepTo(_cell.Target, state);
            bool swept = !step.IsAccurate;
            if (swept)
            {
                _exact.Counter.Begin(cancellation: cancellation);
                step = _relinearisation.TryRenew(_cell, step, state)
                    ? _linearisation.StepTo(_cell.Target, state)
                    : default;
            }

            if (step.IsAccurate)
            {
                return new FlowResult(ClosureStatus.Converged, swept, step.Decrement);
            }

            // Whether the next linearisation would be of use shows only once the warm start has a past.
            state.Forget();
            state.Wait = 1;
        }

        return new FlowResult(CloseExactly(state, cancellation), swept: true, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus CloseExactly(FlowState state, CancellationToken cancellation)
    {
        if (state.Header.Checksum != 0)
        {
            state.Forget();
        }

        ClosureOptions options = new() { Cancellation = cancellation };
        ClosureStatus status = _exact.Solve(_cell, options, state.Warm, default, default).Status;
        if (status == ClosureStatus.Converged && _linearisation.Tolerance > Exact)
        {
            if (state.Wait is > 0 and <= Patience)
            {
                state.Wait--;
            }
            else if (!_relinearisation.TryStore(state.Warm.MomentsBefore, state))
            {
                state.Wait = Patience;
            }
        }

        return status;
    }
}
