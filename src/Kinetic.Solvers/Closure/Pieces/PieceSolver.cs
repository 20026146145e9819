using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>One piece of one cell.</summary>
internal readonly record struct PieceOfCell(int Cell, int Piece);

/// <summary>The moments and the states of some cells, each with those of its pieces in turn.</summary>
/// <param name="Moments">Row 0 is that of the first cell.</param>
/// <param name="First">The number of that cell.</param>
/// <param name="States">Row 0 is that of cell 0. States that are too short for the solver are not used.</param>
internal readonly record struct PieceRows(PinnedRows<double> Moments, int First, PinnedRows<double> States);

/// <summary>What becomes of some pieces' solutions.</summary>
internal interface IPieceWork
{
    bool Wants(PieceOfCell piece);

    /// <summary>Takes what it needs from the lanes that are solved. Lane i has piece i.</summary>
    void Finish(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in Attempt attempt);
}

/// <summary>
/// Solves a list of pieces a register at a time. The first attempt is short, and the pieces that it leaves unsolved share
/// registers in the next, so that a slow lane holds up few others.
/// </summary>
internal sealed class PieceSolver
{
    private readonly PieceNodes[] _nodes;
    private readonly LaneClosure _doubles;
    private readonly LaneClosure? _singles;
    private readonly double _density;
    private readonly Profiler _profiler;

    /// <param name="setup">The settings.</param>
    /// <param name="axes">Those that have entropy.</param>
    /// <param name="cells">The most in one call.</param>
    /// <param name="profiler">Told of the sweeps.</param>
    public PieceSolver(PieceSetup setup, int[] axes, int cells, Profiler profiler)
    {
        VectorWidth.ThrowIfUnavailable();
        VelocityPieces pieces = setup.Pieces;
        VelocityGrid[] grids = [.. Enumerable.Range(0, pieces.Count).Select(pieces.GridOf)];
        VelocityAxis[] whole = [pieces.Grid.X, pieces.Grid.Y, pieces.Grid.Z];
        Plan = new PiecePlan(
            setup.Order,
            axes,
            Array.ConvertAll(axes, axis => grids.Max(grid => grid[axis].Count)),
            Array.ConvertAll(whole, axis => axis.SpeedUnit),
            Array.ConvertAll(whole, axis => 1 / axis.WeightUnit)
        );

        GridAxis AxisOf(VelocityGrid grid, int axis) =>
            new(
                grid[axis].Nodes.ToArray(),
                Array.ConvertAll(grid[axis].Weights.ToArray(), weight => weight * Plan.WeightPerSpeed[axis])
            );
        _nodes = Array.ConvertAll(grids, grid => new PieceNodes(
            Plan,
            [AxisOf(grid, 0), AxisOf(grid, 1), AxisOf(grid, 2)],
            [Background.Along(grid.X), Background.Along(grid.Y), Background.Along(grid.Z)]
        ));
        _doubles = LaneClosure.Create(Plan, isSingle: false, cells * pieces.Count);
        _singles =
            setup.HasSingles && VectorWidth.Lanes > 1
                ? LaneClosure.Create(Plan, isSingle: true, cells * pieces.Count)
                : null;
        _density = setup.Density;
        _profiler = profiler;
    }

    public PiecePlan Plan { get; }

    /// <summary>The doubles of a piece's state.</summary>
    public int StateLength => Plan.StateLength;

    /// <summary>The moments of a piece's usual background, to the next order.</summary>
    public double[] BackgroundOf(int piece) =>
        Array.ConvertAll(_nodes[piece].Background, moment => Attempt.UsualFloor * _density * moment);

    /// <summary>Makes each attempt in turn, and returns the pieces that none solved, which it moves to the front.</summary>
    /// <param name="pieces">The pieces. Like ones should be neighbours.</param>
    /// <param name="attempts">The attempts.</param>
    /// <param name="rows">Their moments and states.</param>
    /// <param name="work">Takes the solutions.</param>
    /// <param name="cancellation">Checked before each register of pieces.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<PieceOfCell> Solve(
        Span<PieceOfCell> pieces,
        Attempt[] attempts,
        scoped in PieceRows rows,
        IPieceWork work,
        CancellationToken cancellation
    )
    {
        for (int next = 0; next < attempts.Length && !pieces.IsEmpty; next++)
        {
            Attempt attempt = attempts[next];
            LaneClosure lanes = attempt.IsSingle ? _singles ?? _doubles : _doubles;
            int unsolved = 0;
            for (int first = 0; first < pieces.Length; first += lanes.Lanes)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<PieceOfCell> group = pieces.Slice(first, Math.Min(lanes.Lanes, pieces.Length - first));
                SolveGroup(lanes, group, attempt, rows, work);
                for (int lane = 0; lane < group.Length; lane++)
                {
                    if (!lanes.Searches[lane].IsSolved)
                    {
                        pieces[unsolved++] = group[lane];
                    }
                }
            }

            pieces = pieces[..unsolved];
        }

        return pieces;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveGroup(
        LaneClosure lanes,
        Span<PieceOfCell> group,
        Attempt attempt,
        in PieceRows rows,
        IPieceWork work
    )
    {
        (PinnedRows<double> cells, int first, PinnedRows<double> states) = rows;
        int count = cells.Width / _nodes.Length;
        int pitch = states.Width / _nodes.Length;
        int stateLength = pitch < StateLength ? 0 : StateLength;
        double floor = attempt.Floor * _density;
        LaneRows given = lanes.Given(MomentSet.Gas);
        for (int lane = 0; lane < group.Length; lane++)
        {
            (int cell, int piece) = group[lane];
            ReadOnlySpan<double> moments = cells[cell - first].Slice(piece * count, count);
            double background = floor + (attempt.Share * Math.Abs(moments[0]));
            given.Write(lane, moments);
            lanes.Load(
                lane,
                _nodes[piece],
                background,
                states[cell].Slice(piece * pitch, attempt.IsCold ? 0 : stateLength)
            );
        }

        using (_profiler.Time(Work.Sweep))
        {
            lanes.Solve(group.Length, attempt.Decrement, attempt.Sweeps);
        }

        int sweeps = 0;
        bool isAnySolved = false;
        for (int lane = 0; lane < group.Length; lane++)
        {
            // A search that ran out of sweeps can go on later. One that gave up has diverged, and is no start for another.
            if (lanes.Searches[lane].IsSolved || lanes.Searches[lane].Sweeps == attempt.Sweeps)
            {
                lanes.Save(lane, states[group[lane].Cell].Slice(group[lane].Piece * pitch, stateLength));
            }

            sweeps += lanes.Searches[lane].Sweeps;
            isAnySolved |= lanes.Searches[lane].IsSolved;
        }

        _profiler.AddCount(Work.Sweep, sweeps - 1);
        _profiler.AddCount(Work.Factorisation, sweeps);
        if (isAnySolved)
        {
            work.Finish(lanes, group, attempt);
        }
    }
}
