namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// Lends readers to any thread. Cells that are read in order cross a whole slab of tiles before they come back to the
/// first, so it keeps that many open, as far as memory allows.
/// </summary>
internal sealed class ReaderPool(CompressedFile file)
{
    private const long MostOpenValues = 1 << 24;
    private const int MostOpenTiles = 64;

    private readonly List<RecordReader> _idle = [];

    public RecordReader Take(int tile)
    {
        lock (_idle)
        {
            int index = _idle.FindIndex(reader => reader.OpenTile == tile);
            if (index < 0 && _idle.Count < Worthwhile())
            {
                return new RecordReader(file);
            }

            // The first is the one that has been idle longest.
            RecordReader taken = _idle[Math.Max(index, 0)];
            _idle.Remove(taken);
            return taken;
        }
    }

    public void Return(RecordReader reader)
    {
        lock (_idle)
        {
            _idle.Add(reader);
        }
    }

    private long Worthwhile()
    {
        long affordable = MostOpenValues / ((long)file.Tiling.Size * file.Grid.Count);
        return Math.Clamp(Math.Min(file.Tiling.SlabCount, affordable), 1, MostOpenTiles);
    }
}
