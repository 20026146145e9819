using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Flows.Whole;

/// <summary>One closure of the whole grid, whose fluxes are split by the sign of each node's velocity.</summary>
internal sealed class WholeCloser : IFlowCloser
{
    private readonly HankelTable _table;
    private readonly TableKeeper _keeper;
    private readonly ExactFluxes _exactFluxes;

    public WholeCloser(VelocityGrid grid, int order, int directions, double tolerance, Lapack lapack, Profiler profiler)
    {
        SparseEntropicQuadrature exact = new(grid, order, lapack, directions, profiler);
        _table = new HankelTable(exact.Problem, directions, tolerance);
        _keeper = new TableKeeper(exact, _table, lapack);
        _exactFluxes = new ExactFluxes(exact.Problem, exact.Solution, directions);
    }

    public int StateLength => _table.StateLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Close(
        ReadOnlySpan<double> moments,
        Span<double> state,
        Halves fluxes,
        CancellationToken cancellation
    )
    {
        FlowState view = new(state, moments.Length);
        FlowResult result = _keeper.Close(moments, view, out TableStep step, cancellation);
        if (step.IsServed)
        {
            _table.WriteFluxes(step, view, moments, fluxes);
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
}
