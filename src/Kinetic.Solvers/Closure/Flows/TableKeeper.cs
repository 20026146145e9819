using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Closure.Stages;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>
/// Closes a whole cell, or a piece of one, as cheaply as its state allows: from its table, else from a new one, else
/// exactly.
/// </summary>
internal sealed class TableKeeper(SparseEntropicQuadrature exact, CellTable table, Lapack lapack)
{
    // The exact closure's own moment error. A table cannot be trusted further.
    private const double Exact = 1e-10;

    // A cell whose table was of no use waits this many solves before it pays for another.
    private const int Patience = 16;

    private readonly ScaledCell _cell = new(exact.Problem.Grid, exact.Problem.Basis.Layout.Order);
    private readonly TableRenewal _renewal = new(exact, table, lapack);

    /// <summary>
    /// Returns with a step that serves, or with nothing to solve, or with the exact closure's solution and its status.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Close(
        ReadOnlySpan<double> moments,
        FlowState state,
        out TableStep step,
        CancellationToken cancellation
    )
    {
        step = default;
        if (_cell.Read(moments, Exact) is ClosureStatus trivial)
        {
            state.Forget();
            return new FlowResult(trivial, swept: false, 0);
        }

        if (_cell.FitsFlatAxes && table.IsIn(state))
        {
            step = table.StepTo(_cell.Target, state);
            bool swept = !step.IsServed;
            if (swept)
            {
                exact.Counter.Begin(cancellation: cancellation);
                step = _renewal.TryRenew(_cell, step, state) ? table.StepTo(_cell.Target, state) : default;
            }

            if (step.IsServed)
            {
                return new FlowResult(ClosureStatus.Converged, swept, step.Decrement);
            }

            // Whether the next table would serve shows only once the warm start has a past.
            state.Forget();
            state.Wait = 1;
        }

        return new FlowResult(CloseExactly(state, cancellation), swept: true, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus CloseExactly(FlowState state, CancellationToken cancellation)
    {
        if (state.Header.Seal != 0)
        {
            state.Forget();
        }

        ClosureOptions options = new() { Cancellation = cancellation };
        ClosureStatus status = exact.Solve(_cell, options, state.Warm, default, default).Status;
        if (status == ClosureStatus.Converged && table.Tolerance > Exact)
        {
            if (state.Wait is > 0 and <= Patience)
            {
                state.Wait--;
            }
            else if (!_renewal.TryStore(state.Warm.MomentsBefore, state))
            {
                state.Wait = Patience;
            }
        }

        return status;
    }
}
