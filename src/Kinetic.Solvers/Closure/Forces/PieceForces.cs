using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Forces;

/// <summary>
/// Moves a few cells in velocity. Each piece's moments move exactly, and the <see cref="Strips"/> that cross a cut change
/// piece. So the sum over the pieces moves exactly, whatever the closure makes of them.
/// </summary>
internal sealed class PieceForces
{
    private readonly PieceSetup _setup;
    private readonly CellCopies _cells;
    private readonly PieceEdges _edges;
    private readonly Strips _strips;
    private readonly ForcePlan[] _plans;
    private readonly AlignedBuffer _halfway;

    /// <param name="setup">The settings.</param>
    /// <param name="usual">The solver of the fluxes.</param>
    /// <param name="full">One with entropy on all axes.</param>
    /// <param name="cells">Where it works.</param>
    /// <param name="count">The most cells in one call.</param>
    public PieceForces(PieceSetup setup, PieceSolver usual, PieceSolver full, CellCopies cells, int count)
    {
        _setup = setup;
        _cells = cells;
        _edges = new PieceEdges(setup.Pieces, setup.Axes);
        _plans = new ForcePlan[count];
        _strips = new Strips(setup, _edges, usual, full, cells, _plans);
        _halfway = new AlignedBuffer((long)count * cells.Width, cleared: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accelerate(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        _cells.Read(rows, first, end);
        _strips.Begin(rows, first, end);
        int steps = 0;
        for (int cell = first; cell < end; cell++)
        {
            _plans[cell - first] = Plan(rows, cell);
            steps = Math.Max(steps, _plans[cell - first].Steps);
        }

        for (int step = 0; step < steps; step++)
        {
            TakeStep(step, first, end, isCarrying: rows.Carried.Width > 0, cancellation);
        }

        for (int cell = first; cell < end; cell++)
        {
            if (_plans[cell - first].Steps > 0)
            {
                Write(rows, cell, _plans[cell - first].Step);
            }
        }
    }

    private ForcePlan Plan(in FlowRows rows, int cell)
    {
        static Vector3D Read(ReadOnlySpan<double> row) => row.IsEmpty ? default : Vector3D.Of(row);
        ForcePlan? plan = _edges.PlanFor(new Motion(Read(rows.Changes[cell]), Read(rows.Turns[cell])));
        ref FlowResult result = ref rows.Results[cell][0];
        result = plan is null && result.Swept ? new FlowResult(ClosureStatus.Invalid, swept: false, 0) : result;
        return result.Swept ? plan!.Value : default;
    }

    /// <summary>
    /// With the exact motion E and the strips S, one stage gives E(m + S(m)). Two give E(m + S(m)/2) + S(that of one)/2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeStep(int step, int first, int end, bool isCarrying, CancellationToken cancellation)
    {
        int width = isCarrying ? _cells.Width : _setup.Pieces.Count * _setup.Count;
        PinnedRows<double> halfway = _halfway.Rows(width).NumberedFrom(first);
        bool hasSecondStage = false;
        _strips.Find(step, isSecondStage: false, cancellation);
        for (int cell = first; cell < end; cell++)
        {
            ForcePlan plan = _plans[cell - first];
            if (step < plan.Steps && plan.HasTwoStages)
            {
                ShortVector.Combine(_cells[cell][..width], 0.5, _strips[cell], halfway[cell]);
                Move(plan.Step, halfway[cell]);
                hasSecondStage = true;
            }

            if (step < plan.Steps)
            {
                ShortVector.AddScaled(1, _strips[cell], _cells[cell][..width]);
                Move(plan.Step, _cells[cell][..width]);
            }
        }

        if (!hasSecondStage)
        {
            return;
        }

        _strips.Find(step, isSecondStage: true, cancellation);
        for (int cell = first; cell < end; cell++)
        {
            if (step < _plans[cell - first].Steps && _plans[cell - first].HasTwoStages)
            {
                ShortVector.Combine(halfway[cell], 0.5, _strips[cell], _cells[cell][..width]);
            }
        }
    }

    private void Move(in Motion motion, Span<double> row)
    {
        int gas = _setup.Pieces.Count * _setup.Count;
        motion.Apply(MomentLayout.Of(_setup.Order), row[..gas]);
        motion.Apply(MomentLayout.Of(1), row[gas..]);
    }

    // A cell is written only at the end, so that a cancelled one is as it was.
    private void Write(in FlowRows rows, int cell, in Motion motion)
    {
        ReadOnlySpan<double> moved = _cells.GasOf(cell);
        if (!ShortVector.IsFinite(moved))
        {
            rows.Results[cell][0] = new FlowResult(ClosureStatus.Invalid, swept: false, 0);
            return;
        }

        moved.CopyTo(rows.Moments[cell]);
        if (rows.Carried.Width > 0)
        {
            _cells.RestOf(cell).CopyTo(rows.Carried[cell]);
            VelocityPieces.AddCarried(moved, _cells.MeanOf(cell), rows.Carried[cell]);
        }

        if (_edges.IsPressed(motion, moved))
        {
            rows.Results[cell][0] = new FlowResult(ClosureStatus.Pressed, swept: true, 0);
        }
    }
}
