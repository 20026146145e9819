using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>A closure for each piece of a grid. A cell's result is that of its worst piece.</summary>
internal sealed class PiecesCloser : IFlowCloser
{
    private readonly VelocityPieces _cut;
    private readonly Piece[] _pieces;
    private readonly UpwindFluxes _upwind;
    private readonly int _directions;
    private readonly int _count;
    private readonly int _pieceState;
    private readonly double[] _next;

    public PiecesCloser(
        VelocityPieces pieces,
        int order,
        int directions,
        double density,
        double tolerance,
        Lapack lapack,
        Profiler profiler
    )
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (axis < directions)
            {
                pieces[axis].RequireCutAtZero();
            }

            pieces[axis].RequireNodesFor(order);
        }

        _cut = pieces;
        _upwind = new UpwindFluxes(order, directions);
        _pieces =
        [
            .. Enumerable
                .Range(0, pieces.Count)
                .Select(i => new Piece(
                    pieces.GridOf(i),
                    order,
                    directions,
                    _upwind.Closed,
                    density,
                    tolerance,
                    lapack,
                    profiler
                )),
        ];
        _directions = directions;
        _count = Moments.Count(order);
        _pieceState = _pieces[0].StateLength;
        _next = new double[Moments.Count(order + 1)];
    }

    public int StateLength => _pieces.Length * _pieceState;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Close(
        ReadOnlySpan<double> moments,
        Span<double> state,
        Halves fluxes,
        CancellationToken cancellation
    )
    {
        int count = _count;
        ClosureStatus status = ClosureStatus.Empty;
        bool swept = false;
        double distance = 0;
        for (int i = 0; i < _pieces.Length; i++)
        {
            Piece piece = _pieces[i];
            Span<double> own = state.Slice(i * _pieceState, _pieceState);
            FlowResult result = piece.Close(moments.Slice(i * count, count), own, _next, cancellation);
            for (int axis = 0; axis < _directions; axis++)
            {
                Halves along = fluxes.Slice((axis * moments.Length) + (i * count), count);
                _upwind.WriteOneWay(axis, _next, piece.IsPositive[axis], along);
            }

            status = Severity(result.Status) > Severity(status) ? result.Status : status;
            swept |= result.Swept;
            distance = double.MaxNative(distance, result.Distance);
        }

        // A negative piece of a sound cell carries nothing, and the others carry what they have.
        if (status == ClosureStatus.Invalid && IsPhysical(moments))
        {
            status = ClosureStatus.Blended;
        }
        else if (status == ClosureStatus.Invalid)
        {
            fluxes.Clear();
        }

        return new FlowResult(status, swept, distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Severity(ClosureStatus status) =>
        status switch
        {
            ClosureStatus.Empty => 0,
            ClosureStatus.Converged => 1,
            ClosureStatus.Inexact => 2,
            ClosureStatus.Blended => 3,
            ClosureStatus.StepLimit => 4,
            _ => 5,
        };

    private bool IsPhysical(ReadOnlySpan<double> moments)
    {
        Span<double> whole = stackalloc double[10];
        _cut.AddUp(moments, whole);
        return ShortVector.IsFinite(moments) && new Bulk(whole).IsPhysical;
    }
}
