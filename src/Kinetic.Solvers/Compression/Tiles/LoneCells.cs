using Kinetic.Native;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The cells of one tile as each is coded alone. A cell is coded when it is first asked for.</summary>
internal sealed class LoneCells(TileWorkspace workspace, int order, int maxLength, Lapack lapack)
{
    private readonly CellEncoder _encoder = new(workspace.Grid, order, lapack, isPrepared: true);
    private readonly byte[] _records = GC.AllocateUninitializedArray<byte>(maxLength);
    private readonly (int Start, EncodingResult Result)[] _cells = new (int, EncodingResult)[workspace.Cells];
    private ErrorBound _bound;
    private CancellationToken _cancellation;
    private int _end;

    /// <summary>Forgets the last tile.</summary>
    public void Begin(ErrorBound bound, CancellationToken cancellation)
    {
        Array.Clear(_cells);
        _bound = bound;
        _cancellation = cancellation;
        _end = 0;
    }

    public EncodingResult Encode(in Tile tile, int cell)
    {
        if (_cells[cell].Result.Length > 0)
        {
            return _cells[cell].Result;
        }

        try
        {
            EncodingResult result = _encoder.EncodePrepared(
                tile[cell],
                tile.Window,
                _bound with
                {
                    Tolerance = tile.Tolerances[cell],
                },
                _records.AsSpan(_end),
                _cancellation
            );
            _cells[cell] = (_end, result);
            _end += result.Length;
            return result;
        }
        catch (ArgumentException refusal)
        {
            throw new ArgumentException($"Cell {cell} of the tile: {refusal.Message}", refusal);
        }
    }

    /// <summary>The record of a cell that has been encoded.</summary>
    public ReadOnlySpan<byte> BytesOf(int cell) => _records.AsSpan(_cells[cell].Start, _cells[cell].Result.Length);
}
