using Kinetic.Native;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Compression.Tiles;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Encodes the records of a coded or tiled file. Use one per thread.</summary>
internal sealed class CodedStorer
{
    private readonly ErrorBound _bound;
    private readonly CellEncoder? _cells;
    private readonly TileEncoder? _tiles;
    private readonly byte[] _bytes = [];
    private readonly EncodingResult[] _results;

    /// <param name="index">The file's.</param>
    /// <param name="order">Of the moments.</param>
    /// <param name="bound">For each cell.</param>
    /// <param name="nodes">The most in a window.</param>
    public CodedStorer(FileIndex index, int order, ErrorBound bound, int nodes)
    {
        _bound = bound;
        _results = new EncodingResult[index.Tiling.Sides.Count];
        if (index.Version == FileIndex.Tiled)
        {
            _tiles = new TileEncoder(new TileRoom(index.Grid, _results.Length), order, nodes, Lapack.Default);
        }
        else
        {
            _cells = new CellEncoder(index.Grid, order);
            _bytes = GC.AllocateUninitializedArray<byte>(_cells.MaxLength);
        }
    }

    /// <summary>Returns each cell's result, which lasts until the next call.</summary>
    public ReadOnlySpan<EncodingResult> Store(
        int record,
        in Tile tile,
        CompressedFileWriter writer,
        CancellationToken cancellation
    )
    {
        Span<EncodingResult> results = _results.AsSpan(0, tile.Cells.Count);
        ReadOnlySpan<byte> bytes = _tiles is null
            ? EncodeAlone(tile, cancellation)
            : _tiles.Encode(tile, _bound, results, cancellation);
        double error = 0;
        double momentError = 0;
        foreach (EncodingResult result in results)
        {
            error = Math.Max(error, result.Error);
            momentError = Math.Max(momentError, result.MomentError);
        }

        writer.WriteRecord(record, bytes, error, momentError);
        return results;
    }

    private ReadOnlySpan<byte> EncodeAlone(in Tile tile, CancellationToken cancellation)
    {
        _results[0] = _cells!.Encode(tile[0], tile.Window, _bound, _bytes, cancellation);
        return _bytes.AsSpan(0, _results[0].Length);
    }
}
