using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>
/// Checked copies of a few cells. A row has the gas's moments, and then those of r, where a carried quantity is
/// g = mean·f + r. So one that every particle has equally moves exactly as the gas does.
/// </summary>
internal sealed class CellCopies
{
    private const int Four = VelocityPieces.CarriedMoments;

    private readonly VelocityPieces _pieces;
    private readonly CellCheck _check;
    private readonly int _count;
    private readonly AlignedBuffer _values;
    private readonly PinnedRows<double> _rows;
    private readonly PinnedRows<double> _gas;
    private readonly double[] _means;
    private readonly PieceOfCell[] _queue;
    private int _first;

    /// <param name="setup">The settings.</param>
    /// <param name="cells">The most at once.</param>
    public CellCopies(PieceSetup setup, int cells)
    {
        _pieces = setup.Pieces;
        _check = new CellCheck(setup);
        _count = setup.Count;
        Width = (_pieces.Count * _count) + _pieces.CarriedCount;
        _values = new AlignedBuffer((long)cells * Width);
        _rows = _values.Rows(Width);
        _gas = _values.Rows(_pieces.Count * _count, pitch: Width);
        _means = new double[cells];
        _queue = new PieceOfCell[cells * _pieces.Count];
    }

    public int Width { get; }

    public Span<double> this[int cell] => _rows[cell - _first];

    public PieceRows With(PinnedRows<double> states) => new(_gas, _first, states);

    public double MeanOf(int cell) => _means[cell - _first];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> GasOf(int cell) => _gas[cell - _first];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> GasOf(PieceOfCell piece) => GasOf(piece.Cell).Slice(piece.Piece * _count, _count);

    public Span<double> RestOf(int cell) => this[cell][_gas.Width..];

    public Span<double> RestOf(PieceOfCell piece) => RestOf(piece.Cell).Slice(piece.Piece * Four, Four);

    /// <summary>Copies some cells, and writes what is known of each before any piece is solved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in FlowRows rows, int first, int end)
    {
        _first = first;
        for (int cell = first; cell < end; cell++)
        {
            ClosureStatus status = _check.Read(rows.Moments[cell], GasOf(cell));
            bool hasGas = status is not (ClosureStatus.Empty or ClosureStatus.Invalid);
            bool isBad = hasGas && rows.Carried.Width > 0 && !TrySplit(cell, rows.Carried[cell]);
            rows.Results[cell][0] = new FlowResult(isBad ? ClosureStatus.Invalid : status, swept: hasGas && !isBad, 0);
        }
    }

    /// <summary>
    /// Lists the pieces that have any gas and are wanted. Like pieces of neighbouring cells come together, since they have
    /// the same nodes and need about as many sweeps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<PieceOfCell> Enqueue(int end, IPieceWork work)
    {
        int count = 0;
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            for (int cell = _first; cell < end; cell++)
            {
                ReadOnlySpan<double> moments = GasOf(new PieceOfCell(cell, piece));
                if ((moments[0] != 0 || moments.ContainsAnyExcept(0.0)) && work.Wants(new(cell, piece)))
                {
                    _queue[count++] = new(cell, piece);
                }
            }
        }

        return _queue.AsSpan(..count);
    }

    /// <summary>Fits r over the lanes' solutions.</summary>
    public void FitRests(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces)
    {
        LaneRows given = lanes.Given(MomentSet.Carried);
        for (int lane = 0; lane < pieces.Length; lane++)
        {
            given.Write(lane, RestOf(pieces[lane]));
        }

        lanes.Fit(MomentSet.Carried, hasBackground: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySplit(int cell, ReadOnlySpan<double> carried)
    {
        (double total, double density) = (0, 0);
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            total += carried[piece * Four];
            density += GasOf(cell)[piece * _count];
        }

        _means[cell - _first] = total / density;
        carried.CopyTo(RestOf(cell));
        VelocityPieces.AddCarried(GasOf(cell), -MeanOf(cell), RestOf(cell));
        return ShortVector.IsFinite(RestOf(cell));
    }
}
