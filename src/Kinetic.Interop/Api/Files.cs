using Kinetic.IO;
using Kinetic.IO.Compressed;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Reading compressed files.
internal static partial class Api
{
    // Parts are opened later, when the host may be in another folder.
    public static object FileOpen(string path) => new StoredSnapshot(Path.GetFullPath(path));

    public static object FileGrid(Handle file) => file.As<StoredSnapshot>().Grid;

    public static void FileShape(Handle file, Span<int> lengths, Span<byte> letters)
    {
        ArrayLayout layout = file.As<StoredSnapshot>().Layout;
        string spelt = layout.Axes.PadLeft(layout.Shape.Count, 'c');
        for (int i = 0; i < lengths.Length; i++)
        {
            lengths[i] = layout.Shape.ElementAtOrDefault(i);
            letters[i] = (byte)spelt.ElementAtOrDefault(i);
        }
    }

    public static void FileDescending(Handle file, Span<int> descending)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            descending[axis] = file.As<StoredSnapshot>().Layout.IsDescending((Axis)axis) ? 1 : 0;
        }
    }

    public static void FileTiles(Handle file, Values<long> cells, Values<long> tiles)
    {
        StoredSnapshot own = file.As<StoredSnapshot>();
        for (int i = 0; i < cells.Count; i++)
        {
            tiles.Span[i] = own
                .Tiling.Locate((int)Guard.Range(cells.Span[i], 0, own.Layout.CellCount - 1, "A cell"))
                .Tile;
        }
    }

    public static nuint FileIdCount(Handle file) => (nuint)file.As<StoredSnapshot>().CellIds.Count;

    public static void FileIds(Handle file, Values<long> ids) =>
        ids.Fill([.. file.As<StoredSnapshot>().CellIds], "one per id");

    public static void FileCell(Handle file, nuint cell, Values<double> f) =>
        file.As<StoredSnapshot>().ExpandCell((int)Math.Min(cell, int.MaxValue), f.Span);
}
