using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>Closes a few cells on pieces, with every piece solved afresh. A cell's result is that of its worst piece.</summary>
internal sealed class PiecesCloser : IPieceWork
{
    private readonly PieceSetup _setup;
    private readonly int _pieces;
    private readonly int _count;
    private readonly CellCheck _check;
    private readonly PieceSolver _solver;
    private readonly ExactPieces _exact;
    private readonly FluxWriter _fluxes;
    private readonly PieceOfCell[] _queue;
    private readonly AlignedBuffer _copies;
    private readonly PinnedRows<double> _moments;
    private readonly double[] _next;
    private FlowRows _rows;
    private int _first;

    /// <param name="setup">The settings.</param>
    /// <param name="cells">The most in one call.</param>
    /// <param name="profiler">Told of the work.</param>
    public PiecesCloser(PieceSetup setup, int cells, Profiler profiler)
    {
        _setup = setup;
        _pieces = setup.Pieces.Count;
        _count = setup.Count;
        _check = new CellCheck(setup);
        _solver = new PieceSolver(setup.Pieces, setup.Order, setup.Axes, setup.Density, setup.HasSingles, profiler);
        _exact = new ExactPieces(setup, _solver, profiler);
        _fluxes = new FluxWriter(setup, MomentSet.Gas);
        _queue = new PieceOfCell[cells * _pieces];
        _copies = new AlignedBuffer(cells * _pieces * _count);
        _moments = _copies.Rows(_pieces * _count);
        _next = new double[Moments.Count(setup.Order + 1)];
    }

    public int StateLength => _pieces * _solver.StateLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        (_rows, _first) = (rows, first);
        for (int cell = first; cell < end; cell++)
        {
            Begin(cell);
        }

        Span<PieceOfCell> left = _solver.Solve(
            Enqueue(first, end),
            _setup.Fastest,
            new(_moments, first, rows.States),
            this,
            cancellation
        );
        foreach (PieceOfCell piece in left)
        {
            ClosureStatus status = _exact.Close(piece.Piece, MomentsOf(piece), _next, cancellation);
            _fluxes.AlongAxes(piece, _next, rows.Fluxes);

            // A negative piece of a sound cell carries nothing, and the others carry what they have.
            Report(piece.Cell, status == ClosureStatus.Invalid ? ClosureStatus.Blended : status, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in Attempt attempt)
    {
        lanes.Fit(MomentSet.Gas, attempt.IsSubtracted);
        _fluxes.AlongAxes(lanes, pieces, _rows.Fluxes);
        for (int lane = 0; lane < pieces.Length; lane++)
        {
            if (lanes.Searches[lane].IsSolved)
            {
                double distance = double.MinNative(lanes.Searches[lane].Decrement, _setup.Tolerance);
                Report(pieces[lane].Cell, ClosureStatus.Converged, distance);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> MomentsOf(PieceOfCell piece) =>
        _moments[piece.Cell - _first].Slice(piece.Piece * _count, _count);

    // The moments are copied, since the fluxes may take their place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Begin(int cell)
    {
        ClosureStatus status = _check.Read(_rows.Moments[cell], _moments[cell - _first]);
        _rows.Results[cell][0] = new FlowResult(
            status,
            swept: status is not (ClosureStatus.Empty or ClosureStatus.Invalid),
            0
        );
        _rows.Fluxes.Positive[cell].Clear();
        _rows.Fluxes.Negative[cell].Clear();
    }

    // Like pieces of neighbouring cells share a register, since they have the same nodes and need about as many sweeps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<PieceOfCell> Enqueue(int first, int end)
    {
        int count = 0;
        for (int piece = 0; piece < _pieces; piece++)
        {
            for (int cell = first; cell < end; cell++)
            {
                ReadOnlySpan<double> moments = MomentsOf(new(cell, piece));
                if (_rows.Results[cell][0].Swept && (moments[0] != 0 || moments.ContainsAnyExcept(0.0)))
                {
                    _queue[count++] = new(cell, piece);
                }
            }
        }

        return _queue.AsSpan(..count);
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
