using System.Runtime.CompilerServices;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Pieces;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>Finds the fluxes of a few cells on pieces, with every piece solved afresh. A cell's result is that of its worst piece.</summary>
internal sealed class PiecesCloser(PieceSetup setup, PieceSolver solver, CellCopies cells, Profiler profiler)
    : IPieceWork
{
    private readonly ExactPieces _exact = new(setup, solver, profiler);
    private readonly FluxWriter _gas = new(setup, MomentSet.Gas);
    private readonly FluxWriter _carried = new(setup, MomentSet.Carried);
    private readonly double[] _next = new double[Moments.Count(setup.Order + 1)];
    private FlowRows _rows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        // The moments are copied first, since the fluxes may take their place.
        _rows = rows;
        cells.Read(rows, first, end);
        for (int cell = first; cell < end; cell++)
        {
            rows.Fluxes.Positive[cell].Clear();
            rows.Fluxes.Negative[cell].Clear();
            rows.CarriedFluxes.Positive[cell].Clear();
            rows.CarriedFluxes.Negative[cell].Clear();
        }

        // Only the lanes can sum along a normal, and a half that is a difference needs doubles.
        bool hasNormals = rows.Normals.Width > 0;
        PieceRows given = cells.With(rows.States);
        Span<PieceOfCell> left = solver.Solve(
            cells.Enqueue(end, this),
            hasNormals ? setup.InDoubles : setup.Fastest,
            given,
            this,
            cancellation
        );
        left = solver.Solve(left, hasNormals ? Attempt.ForInfeasible : setup.BeforeExact, given, this, cancellation);
        foreach (PieceOfCell piece in left)
        {
            Report(piece.Cell, hasNormals ? ClosureStatus.Blended : CloseExactly(piece, cancellation), 0);
        }

        for (int cell = first; cell < end && rows.Carried.Width > 0; cell++)
        {
            if (rows.Results[cell][0].Swept)
            {
                VelocityPieces.AddCarried(
                    rows.Fluxes.Positive[cell],
                    cells.MeanOf(cell),
                    rows.CarriedFluxes.Positive[cell]
                );
                VelocityPieces.AddCarried(
                    rows.Fluxes.Negative[cell],
                    cells.MeanOf(cell),
                    rows.CarriedFluxes.Negative[cell]
                );
            }
        }
    }

    public bool Wants(PieceOfCell piece) => _rows.Results[piece.Cell][0].Swept;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in Attempt attempt)
    {
        bool isCarrying = _rows.Carried.Width > 0;
        if (attempt.PrefersFit)
        {
            lanes.DropBackgrounds(most: Attempt.DenseFloor * setup.Density);
        }

        lanes.Fit(MomentSet.Gas, attempt.IsSubtracted);
        lanes.FindNext(MomentSet.Gas);
        if (isCarrying)
        {
            cells.FitRests(lanes, pieces);
            lanes.FindNext(MomentSet.Carried);
        }

        if (_rows.Normals.Width > 0)
        {
            WriteFaces(lanes, pieces, attempt.IsSubtracted, isCarrying);
        }
        else
        {
            _gas.AlongAxes(lanes, pieces, _rows.Fluxes);
            _carried.AlongAxes(lanes, isCarrying ? pieces : [], _rows.CarriedFluxes);
        }

        for (int lane = 0; lane < pieces.Length; lane++)
        {
            if (lanes.Searches[lane].IsSolved)
            {
                double distance = double.MinNative(lanes.Searches[lane].Decrement, setup.Tolerance);
                Report(
                    pieces[lane].Cell,
                    attempt.Share > 0 ? ClosureStatus.Blended : ClosureStatus.Converged,
                    distance
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Severity(ClosureStatus status) =>
        status switch
        {
            ClosureStatus.Converged => 0,
            ClosureStatus.Inexact => 1,
            ClosureStatus.Blended => 2,
            _ => 3,
        };

    // Only a piece that has nodes on both sides of a face needs a sum over them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteFaces(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, bool hasBackground, bool isCarrying)
    {
        LaneRows weight = lanes.Weight;
        Span<Side> sides = stackalloc Side[pieces.Length];
        for (int face = 0; 3 * face < _rows.Normals.Width; face++)
        {
            bool isAnySplit = false;
            for (int lane = 0; lane < pieces.Length; lane++)
            {
                Vector3D normal = Normals.Within(
                    Vector3D.Of(_rows.Normals[pieces[lane].Cell][(3 * face)..]),
                    setup.Dimensions
                );
                (weight[0, lane], weight[1, lane], weight[2, lane], weight[3, lane]) = (
                    0,
                    normal.X,
                    normal.Y,
                    normal.Z
                );
                sides[lane] = lanes.Searches[lane].IsSolved ? _gas.SideOf(pieces[lane].Piece, normal) : Side.None;
                isAnySplit |= sides[lane] == Side.Both;
            }

            if (isAnySplit)
            {
                lanes.SumWeighted();
                lanes.FindWeighted(MomentSet.Gas, hasBackground);
            }

            if (isAnySplit && isCarrying)
            {
                lanes.FindWeighted(MomentSet.Carried, hasBackground: false);
            }

            _gas.AlongNormal(lanes, pieces, sides, face, _rows.Fluxes);
            if (isCarrying)
            {
                _carried.AlongNormal(lanes, pieces, sides, face, _rows.CarriedFluxes);
            }
        }
    }

    private ClosureStatus CloseExactly(PieceOfCell piece, CancellationToken cancellation)
    {
        ClosureStatus status = _exact.Close(piece.Piece, cells.GasOf(piece), _next, cancellation);
        _gas.AlongAxes(piece, _next, _rows.Fluxes);
        if (_rows.Carried.Width > 0)
        {
            Array.Clear(_next);
            cells.RestOf(piece).CopyTo(_next);
            _carried.AlongAxes(piece, _next, _rows.CarriedFluxes);
        }

        // A negative piece of a sound cell carries nothing, and the others carry what they have.
        return status == ClosureStatus.Invalid ? ClosureStatus.Blended : status;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Report(int cell, ClosureStatus status, double distance)
    {
        ref FlowResult result = ref _rows.Results[cell][0];
        status =
            status != ClosureStatus.Converged && Severity(status) > Severity(result.Status) ? status : result.Status;
        result = new FlowResult(status, swept: true, double.MaxNative(distance, result.Distance));
    }
}
