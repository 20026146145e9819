using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>
/// Gives f on the whole grid: in each piece the closure of its moments, with entropy on all axes. If a piece needs a
/// background, the whole of f is then multiplied by the exp(p) that gives it the cell's moments.
/// </summary>
internal sealed class PieceDistributions(PieceSetup setup, PieceSolver solver, CellCopies cells) : IPieceWork
{
    private static readonly ClosureOptions Tight = new() { Tolerance = 1e-12 };

    // The last Newton step is taken too, so these decrements leave round-off.
    private static readonly Attempt[] Exact =
    [
        new(Decrement: 1e-15, Sweeps: 12, Floor: 0),
        new(Decrement: 1e-15, Sweeps: 80, Floor: 0),
    ];
    private static readonly Attempt[] WithBackground = Attempt.ForFlow(order: 3, isSingle: false)[2..];

    private readonly VelocityGrid _grid = setup.Pieces.Grid;
    private readonly ClosureSolver _correction = new(setup.Pieces.Grid, setup.Order, setup.Lapack);
    private readonly AlignedBuffer _prior = setup.Pieces.Grid.NewField();
    private readonly double[] _whole = new double[setup.Count];
    private FlowRows _rows;

    public void Write(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        _rows = rows;
        cells.Read(rows, first, end);
        for (int cell = first; cell < end; cell++)
        {
            rows.Distributions[cell].Clear();
        }

        PieceRows given = cells.With(states: default);
        Span<PieceOfCell> left = solver.Solve(cells.Enqueue(end, this), Exact, given, this, cancellation);
        Span<bool> needsCorrection = stackalloc bool[end - first];
        foreach (PieceOfCell piece in left)
        {
            needsCorrection[piece.Cell - first] = true;
        }

        left = solver.Solve(left, WithBackground, given, this, cancellation);
        foreach (PieceOfCell piece in left)
        {
            rows.Results[piece.Cell][0] = new FlowResult(ClosureStatus.Blended, swept: true, 0);
        }

        solver.Solve(left, Attempt.ForInfeasible, given, this, cancellation);
        for (int cell = first; cell < end; cell++)
        {
            if (needsCorrection[cell - first])
            {
                Correct(cell, cancellation);
            }
        }
    }

    public bool Wants(PieceOfCell piece) => _rows.Results[piece.Cell][0].Swept;

    public void Finish(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in Attempt attempt)
    {
        int[] axes = setup.AllAxes;
        int planes = 1;
        for (int plane = 0; plane < planes; plane++)
        {
            LaneRows values = lanes.Plane(plane, out int pitch);
            for (int lane = 0; lane < pieces.Length; lane++)
            {
                planes = axes.Length < 3 ? 1 : Math.Max(planes, RunOf(pieces[lane].Piece, slot: 2).Count);
                if (lanes.Searches[lane].IsSolved)
                {
                    CopyPlane(values, pitch, lane, plane, pieces[lane]);
                }
            }
        }
    }

    /// <summary>Where a piece's nodes are in f, along one of the axes that have entropy.</summary>
    private (int First, int Count, int Step) RunOf(int piece, int slot)
    {
        if (slot >= setup.AllAxes.Length)
        {
            return (0, 1, 0);
        }

        int axis = setup.AllAxes[slot];
        (int x, int y, int z) = setup.Pieces.Places[piece];
        (int slab, int step) =
            axis == 0 ? (x, 1)
            : axis == 1 ? (y, _grid.X.Count)
            : (z, _grid.X.Count * _grid.Y.Count);
        int start = setup.Pieces[axis].StartOf(slab);
        return (start * step, setup.Pieces[axis].StartOf(slab + 1) - start, step);
    }

    // The lanes' values have unit mass under the scaled weights of the axes with entropy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyPlane(LaneRows values, int pitch, int lane, int plane, PieceOfCell piece)
    {
        (int First, int Count, int Step) along = RunOf(piece.Piece, 0),
            across = RunOf(piece.Piece, 1),
            planes = RunOf(piece.Piece, 2);
        double factor = Math.Max(cells.GasOf(piece)[0], 0);
        for (int axis = 0; axis < 3; axis++)
        {
            factor /= setup.AllAxes.Contains(axis) ? _grid[axis].WeightUnit : _grid[axis].Weights[0];
        }

        for (int j = 0; j < across.Count && plane < planes.Count; j++)
        {
            Span<double> row = _rows.Distributions[piece.Cell][
                (along.First + across.First + (j * across.Step) + planes.First + (plane * planes.Step))..
            ];
            for (int i = 0; i < along.Count; i++)
            {
                row[i * along.Step] = factor * values[i + (j * pitch), lane];
            }
        }
    }

    private void Correct(int cell, CancellationToken cancellation)
    {
        Span<double> f = _rows.Distributions[cell];
        Span<double> prior = _prior.Span[..f.Length];
        f.CopyTo(prior);
        setup.Pieces.AddUp(cells.GasOf(cell), _whole);
        ClosureOptions options = Tight with { Cancellation = cancellation };
        bool isUsable = Fields.Survey(prior) is { IsFinite: true, Most: > 0 };
        if (!isUsable || _correction.Solve(_whole, options, prior: prior).Status != ClosureStatus.Converged)
        {
            // The pieces' nodes may be too few for the cell's moments, which the whole grid can still have.
            _correction.Solve(_whole, options);
            _rows.Results[cell][0] = new FlowResult(ClosureStatus.Blended, swept: true, 0);
        }

        _correction.GetDistribution(f);
    }
}
