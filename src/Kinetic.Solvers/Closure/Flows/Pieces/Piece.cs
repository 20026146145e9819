using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>Closes one piece over its <see cref="Background"/>: from its moments to those of the next order.</summary>
internal sealed class Piece
{
    private readonly AffineTable _table;
    private readonly TableKeeper _keeper;
    private readonly Fluxes _exactMoments;
    private readonly bool _hasFlatAxis;
    private readonly int[] _closed;
    private readonly double[] _background;
    private readonly double[] _units;
    private readonly double[] _inverseUnits;
    private readonly double[] _raised;
    private readonly double[] _target;

    public Piece(
        VelocityGrid grid,
        int order,
        int directions,
        int[] closed,
        double density,
        double tolerance,
        Lapack lapack,
        Profiler profiler
    )
    {
        MomentLayout next = MomentLayout.Of(order + 1);
        SparseEntropicQuadrature exact = new(grid, order, lapack, directions: 0, profiler);
        _table = new AffineTable(exact.Problem, closed, directions, tolerance);
        _keeper = new TableKeeper(exact, _table, lapack);
        _exactMoments = new Fluxes(exact.Problem, exact.Solution);
        _hasFlatAxis = grid.HasFlatAxis;
        _closed = closed;
        _background = Background.MomentsOf(grid, next, density);
        _units = next.Units(grid);
        _inverseUnits = Array.ConvertAll(_units, unit => 1 / unit);
        _raised = new double[Moments.Count(order)];
        _target = new double[_raised.Length];
        IsPositive = [.. Enumerable.Range(0, 3).Select(axis => grid[axis].Nodes[^1] > 0)];
    }

    public int StateLength => _table.StateLength;

    /// <summary>Which way it moves along each axis of the flow.</summary>
    public bool[] IsPositive { get; }

    /// <param name="moments">The piece's.</param>
    /// <param name="values">Its state.</param>
    /// <param name="next">Receives its moments, and those of the next order that are fluxes.</param>
    /// <param name="cancellation">Checked before each Newton step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Close(
        ReadOnlySpan<double> moments,
        Span<double> values,
        Span<double> next,
        CancellationToken cancellation
    )
    {
        if (moments[0] == 0 && !moments.ContainsAnyExcept(0.0))
        {
            next.Clear();
            return new FlowResult(ClosureStatus.Empty, swept: false, 0);
        }

        FlowState state = new(values, moments.Length);
        ShortVector.Add(moments, _background, _raised);
        double density = _raised[0];

        // Moments that a table serves are feasible, so the usual solve needs none of the keeper's other tests.
        TableStep step = default;
        if (density > 0 && !_hasFlatAxis && _table.IsIn(state))
        {
            ShortVector.TryMultiply(_raised, 1 / density, _inverseUnits, _target);
            step = _table.StepTo(_target, state);
        }

        FlowResult result = step.IsServed
            ? new FlowResult(ClosureStatus.Converged, swept: false, step.Decrement)
            : _keeper.Close(_raised, state, out step, cancellation);
        if (step.IsServed)
        {
            ReadOnlySpan<double> scaled = _table.NextMoments(step);
            for (int k = 0; k < scaled.Length; k++)
            {
                int i = _closed[k];
                next[i] = (scaled[k] * _units[i] * density) - _background[i];
            }
        }
        else if (result.Swept)
        {
            _exactMoments.GetMoments(density, next);
            ShortVector.AddScaled(-1, _background, next);
        }
        else
        {
            next.Clear();
        }

        if (result.Status == ClosureStatus.Converged)
        {
            moments.CopyTo(next);
        }

        return result;
    }
}
