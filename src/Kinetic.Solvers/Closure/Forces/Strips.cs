using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Closure.Pieces;

namespace Kinetic.Solvers.Closure.Forces;

/// <summary>
/// What each piece gains and loses across its cuts in one sub-step. A strip's moments are its width times those of the
/// upwind piece's f on the face, where exp(p) is evaluated beyond the last nodes.
/// </summary>
internal sealed class Strips : IPieceWork
{
    private const int Four = VelocityPieces.CarriedMoments;
    private const int MostLanes = 16;

    // Where the nodes do not resolve f, its value on a face can be anything. No strip takes more of its piece than this.
    private const double MostShare = 0.45;

    private readonly PieceSetup _setup;
    private readonly PieceEdges _edges;
    private readonly PieceSolver _usual;
    private readonly PieceSolver _full;
    private readonly CellCopies _cells;
    private readonly ForcePlan[] _plans;
    private readonly (int Axis, bool IsUpper)[] _faces;
    private readonly AlignedBuffer _gains;
    private readonly AlignedBuffer _fullStates;
    private readonly double[] _found;
    private FlowRows _rows;
    private (int First, int End) _range;
    private (int Step, bool IsSecondStage, bool NeedsAllAxes) _wanted;

    public Strips(
        PieceSetup setup,
        PieceEdges edges,
        PieceSolver usual,
        PieceSolver full,
        CellCopies cells,
        ForcePlan[] plans
    )
    {
        (_setup, _edges, _usual, _full, _cells, _plans) = (setup, edges, usual, full, cells, plans);
        _faces =
        [
            .. from axis in setup.Axes
            where setup.Pieces[axis].Count > 1
            from isUpper in (bool[])[false, true]
            select (axis, isUpper),
        ];
        _gains = new AlignedBuffer((long)plans.Length * cells.Width, cleared: false);
        _fullStates = new AlignedBuffer((long)plans.Length * FullStateLength, cleared: false);
        _found = new double[MostLanes * _faces.Length * (setup.Count + Four)];
    }

    private int FullStateLength => _setup.Pieces.Count * _full.StateLength;

    private bool IsCarrying => _rows.Carried.Width > 0;

    /// <summary>What the last <see cref="Find"/> adds to a cell's row.</summary>
    public Span<double> this[int cell] => _gains.Rows(_cells.Width)[cell - _range.First];

    public void Begin(in FlowRows rows, int first, int end) => (_rows, _range) = (rows, (first, end));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(int step, bool isSecondStage, CancellationToken cancellation)
    {
        (int first, int end) = _range;
        bool needsAllAxes = false;
        for (int cell = first; cell < end; cell++)
        {
            this[cell].Clear();
            needsAllAxes |= _plans[cell - first].NeedsAllAxes;
        }

        _wanted = (step, isSecondStage, NeedsAllAxes: false);
        Solve(_usual, _setup.Fastest, _rows.States, cancellation);
        if (needsAllAxes)
        {
            // The caller's states are too short for these, so they start afresh in each call.
            _fullStates.Span[..(step == 0 && !isSecondStage ? (end - first) * FullStateLength : 0)].Clear();
            _wanted.NeedsAllAxes = true;
            Solve(_full, _setup.InDoubles, _fullStates.Rows(FullStateLength).NumberedFrom(first), cancellation);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wants(PieceOfCell piece)
    {
        ref readonly ForcePlan plan = ref _plans[piece.Cell - _range.First];
        bool isDue =
            _wanted.Step < plan.Steps
            && (plan.HasTwoStages || !_wanted.IsSecondStage)
            && plan.NeedsAllAxes == _wanted.NeedsAllAxes;
        for (int face = 0; isDue && face < _faces.Length; face++)
        {
            if (ReceiverOf(piece, face) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in Attempt attempt)
    {
        lanes.Fit(MomentSet.Gas, hasBackground: false);
        if (IsCarrying)
        {
            _cells.FitRests(lanes, pieces);
        }

        Span<int> receivers = stackalloc int[pieces.Length * _faces.Length];
        for (int face = 0; face < _faces.Length; face++)
        {
            bool isCrossed = false;
            for (int lane = 0; lane < pieces.Length; lane++)
            {
                int receiver = lanes.Searches[lane].IsSolved ? ReceiverOf(pieces[lane], face) : -1;
                receivers[(lane * _faces.Length) + face] = receiver;
                isCrossed |= receiver >= 0;
            }

            if (isCrossed)
            {
                SumOnFace(lanes, pieces, face);
            }
        }

        // Piece by piece, so that the order of a cell's sums does not depend on which lanes it has.
        for (int strip = 0; strip < receivers.Length; strip++)
        {
            if (receivers[strip] >= 0)
            {
                Transfer(pieces[strip / _faces.Length], receivers[strip], Found(strip));
            }
        }
    }

    private Span<double> Found(int strip) => _found.AsSpan(strip * (_setup.Count + Four), _setup.Count + Four);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReceiverOf(PieceOfCell piece, int face)
    {
        (int axis, bool isUpper) = _faces[face];
        return _edges.Crosses(_plans[piece.Cell - _range.First].Step, piece.Piece, axis, isUpper)
            ? _edges.Beyond(piece.Piece, axis, isUpper)
            : -1;
    }

    private void Solve(
        PieceSolver solver,
        Attempt[] attempts,
        PinnedRows<double> states,
        CancellationToken cancellation
    )
    {
        Span<PieceOfCell> left = solver.Solve(
            _cells.Enqueue(_range.End, this),
            attempts,
            _cells.With(states),
            this,
            cancellation
        );

        // The second stage starts from a prediction, which may overshoot where the cell itself never does.
        foreach (PieceOfCell piece in _wanted.IsSecondStage ? [] : left)
        {
            _rows.Results[piece.Cell][0] = new FlowResult(ClosureStatus.Blended, swept: true, 0);
        }

        solver.Solve(left, Attempt.ForInfeasible, _cells.With(states), this, cancellation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOnFace(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, int face)
    {
        (int axis, bool isUpper) = _faces[face];
        (LaneRows weight, LaneRows place) = (lanes.Weight, lanes.Face);
        double outward = isUpper ? 1 : -1;
        for (int lane = 0; lane < pieces.Length; lane++)
        {
            ref readonly ForcePlan plan = ref _plans[pieces[lane].Cell - _range.First];
            (Vector3D low, Vector3D high) = _edges.Boxes[pieces[lane].Piece];
            double change = plan.Step.Change[axis];
            weight[0, lane] = outward * change;
            (weight[1, lane], weight[2, lane], weight[3, lane]) = plan.Step.SlopeAlong(axis).Times(outward);
            place[0, lane] = (isUpper ? high : low)[axis] - (plan.HasTwoStages ? 0 : change / 2);
            place[1, lane] = lanes.Plan.WeightPerSpeed[axis];
        }

        lanes.SumWeighted(axis);
        lanes.FindWeighted(MomentSet.Gas, hasBackground: false);
        if (IsCarrying)
        {
            lanes.FindWeighted(MomentSet.Carried, hasBackground: false);
        }

        (LaneRows gas, LaneRows carried) = (lanes.Weighted(MomentSet.Gas), lanes.Weighted(MomentSet.Carried));
        for (int lane = 0; lane < pieces.Length; lane++)
        {
            Span<double> strip = Found((lane * _faces.Length) + face);
            gas.Read(lane, strip[..^Four]);
            carried.Read(lane, strip[^(IsCarrying ? Four : 0)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transfer(PieceOfCell donor, int receiver, ReadOnlySpan<double> strip)
    {
        int count = _setup.Count;
        double share = Math.Min(1, MostShare * _cells.GasOf(donor)[0] / strip[0]);
        if (!(strip[0] > 0 && share > 0 && ShortVector.IsFinite(IsCarrying ? strip : strip[..count])))
        {
            return;
        }

        Span<double> gas = this[donor.Cell];
        ShortVector.AddScaled(-share, strip, gas.Slice(donor.Piece * count, count));
        ShortVector.AddScaled(share, strip, gas.Slice(receiver * count, count));
        if (IsCarrying)
        {
            Span<double> carried = gas[(_setup.Pieces.Count * count)..];
            ShortVector.AddScaled(-share, strip[count..], carried.Slice(donor.Piece * Four, Four));
            ShortVector.AddScaled(share, strip[count..], carried.Slice(receiver * Four, Four));
        }
    }
}
