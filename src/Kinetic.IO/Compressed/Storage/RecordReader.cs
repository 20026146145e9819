using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Decodes the cells of a file from version 2 on, and keeps the last tile open. Use one per thread.</summary>
internal sealed class RecordReader(CompressedFile file)
{
    private TileDecoder? _tiles;
    private byte[] _bytes = [];

    /// <summary>The tile whose cells now cost least, or −1.</summary>
    public int OpenTile { get; private set; } = -1;

    public RecordSummary Read(int cell, Span<double> f)
    {
        _tiles ??= new TileDecoder(file.Grid, file.Tiling.Size);
        (int tile, int index) = file.Tiling.Locate(cell);
        if (tile != OpenTile)
        {
            OpenTile = -1;
            _bytes = file.BytesOf(tile);
            OpenTile = _tiles.Open(_bytes)?.Count == file.Tiling.ShapeOf(tile).Count ? tile : throw file.Damaged(tile);
        }

        return _tiles.TryReadCell(_bytes, index, f, out RecordSummary summary) ? summary : throw file.Damaged(tile);
    }
}
