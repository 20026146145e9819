using System.Runtime.InteropServices;
using Kinetic.IO;
using Kinetic.IO.Compressed;
using Kinetic.IO.Compressed.Chunks;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Compressed files. kinetic.h describes each function.</summary>
internal static unsafe class FileExports
{
    public const int ShapeLength = 17;

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_open")]
    public static int Open(byte* path, nint* file) =>
        // Parts are opened later, when the host may be in another folder.
        Handles.Create(file, () => new StoredSnapshot(Path.GetFullPath(TextOf(path))));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_grid")]
    public static int GetGrid(nint file, nint* grid) =>
        Handles.Create(grid, () => Handles.Get<StoredSnapshot>(file).Grid);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_shape")]
    public static int GetShape(nint file, int* lengths, byte* letters) =>
        Run(() =>
        {
            ArrayLayout layout = Handles.Get<StoredSnapshot>(file).Layout;
            string spelt = layout.Axes.PadLeft(layout.Shape.Count, 'c');
            for (int i = 0; i < ShapeLength; i++)
            {
                SpanOf(lengths, ShapeLength)[i] = layout.Shape.ElementAtOrDefault(i);
                SpanOf(letters, ShapeLength)[i] = (byte)spelt.ElementAtOrDefault(i);
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_descending")]
    public static int GetDescending(nint file, int* descending) =>
        Run(() =>
        {
            foreach (Axis axis in Enum.GetValues<Axis>())
            {
                SpanOf(descending, 3)[(int)axis] = Handles.Get<StoredSnapshot>(file).Layout.IsDescending(axis) ? 1 : 0;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_tiles")]
    public static int GetTiles(nint file, long* cells, long* tiles, nuint length) =>
        Run(() =>
        {
            StoredSnapshot own = Handles.Get<StoredSnapshot>(file);
            Span<long> numbers = SpanOf(cells, length);
            for (int i = 0; i < numbers.Length; i++)
            {
                int cell = (int)Guard.Range(numbers[i], 0, own.Layout.CellCount - 1, "A cell");
                SpanOf(tiles, length)[i] = own.Tiling.Locate(cell).Tile;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_chunk_length")]
    public static int ChunkLength(uint* parameters, nuint count, nuint* length) =>
        Run(() => At(length) = (nuint)ChunkForm.Read(SpanOf(parameters, count)).Length);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_chunk_decode")]
    public static int DecodeChunk(uint* parameters, nuint count, byte* bytes, nuint length, double* f, nuint fLength) =>
        Run(() =>
        {
            Guard.Length(
                SpanOf(f, fLength),
                ChunkForm.Read(SpanOf(parameters, count)).Length,
                "those of a chunk",
                nameof(f)
            );
            ChunkDecoder.Decode(SpanOf(parameters, count), SpanOf(bytes, length), SpanOf(f, fLength));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_id_count")]
    public static int IdCount(nint file, nuint* count) =>
        Run(() => At(count) = (nuint)Handles.Get<StoredSnapshot>(file).CellIds.Count);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_ids")]
    public static int GetIds(nint file, long* ids, nuint length) =>
        Run(() =>
        {
            long[] own = [.. Handles.Get<StoredSnapshot>(file).CellIds];
            Guard.Length(SpanOf(ids, length), own.Length, "one per id", nameof(ids));
            own.CopyTo(SpanOf(ids, length));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_cell")]
    public static int GetCell(nint file, nuint cell, double* f, nuint length) =>
        Run(() => Handles.Get<StoredSnapshot>(file).ExpandCell((int)Math.Min(cell, int.MaxValue), SpanOf(f, length)));
}
