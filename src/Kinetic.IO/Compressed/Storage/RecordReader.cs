using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Decodes the cells of a coded or tiled file, and keeps the last tile open. Use one per thread.</summary>
internal sealed class RecordReader(CompressedFile file)
{
    private CellDecoder? _cells;
    private TileDecoder? _tiles;
    private byte[] _bytes = [];

    /// <summary>The tile whose cells now cost least, or −1.</summary>
    public int OpenTile { get; private set; } = -1;

    public RecordSummary Read(int cell, Span<double> f)
    {
        if (file.Version == FileIndex.Coded)
        {
            _cells ??= new CellDecoder(file.Grid);
            return _cells.TryDecode(file.BytesOf(cell), f) ? _cells.Summary : throw file.Damaged(cell);
        }

        _tiles ??= new TileDecoder(file.Grid, file.Tiling.Sides.Count);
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
