using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Whole snapshots to files, or to the bytes of their tiles. kinetic.h describes each function.</summary>
internal static unsafe class WriterExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_create")]
    public static int Create(nint grid, int order, Request* request, int tile, int threads, nint* writer) =>
        Handles.Create(writer, () =>
            new Writer(
                Handles.Get<VelocityGrid>(grid),
                new SnapshotWriter(order, Request.Read(request)) { Tile = tile == 0 ? null : tile, Threads = threads }
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_save")]
    public static int Save(nint writer, byte* path, double* f, nuint fLength, int* lengths, byte* letters) =>
        Run(() =>
        {
            ArrayLayout layout = LayoutOf(f, fLength, lengths, letters);
            layout = layout.Descending(axis => Handles.Get<Writer>(writer).Descending[axis] != 0);
            Handles.Get<Writer>(writer).Save(TextOf(path), layout, ReaderOf(f, layout));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_encode")]
    public static int Encode(nint writer, double* f, nuint fLength, int* lengths, byte* letters, nuint* tiles) =>
        Run(() =>
        {
            ArrayLayout layout = LayoutOf(f, fLength, lengths, letters);
            At(tiles) = (nuint)Handles.Get<Writer>(writer).Encode(layout, ReaderOf(f, layout));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_tiles")]
    public static int GetTiles(nint writer, byte* bytes, nuint length, nuint* sizes, nuint tiles) =>
        Run(() =>
        {
            byte[][] records = Handles.Get<Writer>(writer).Records;
            nuint total = (nuint)records.Sum(record => (long)record.Length);
            Guard.Length(SpanOf(sizes, tiles), records.Length, "one per tile", nameof(sizes));
            byte* next =
                length == total
                    ? bytes
                    : throw new ArgumentException($"The tiles have {total} bytes, but the length is {length}.");
            foreach ((int tile, byte[] record) in records.Index())
            {
                sizes[tile] = (nuint)record.Length;
                record.CopyTo(SpanOf(next, sizes[tile], nameof(bytes)));
                next += record.Length;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_result")]
    public static int GetResult(nint writer, Encoded* encoded) =>
        Run(() => At(encoded) = Encoded.Of(Handles.Get<Writer>(writer).Result));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_dimensions")]
    public static int SetDimensions(nint writer, byte* names) =>
        Run(() => Handles.Get<Writer>(writer).Labels.Dimensions = NamesIn(names));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_coordinate")]
    public static int SetCoordinate(nint writer, byte* name, byte* dimensions, int type, void* values, nuint length) =>
        Run(() =>
            Handles
                .Get<Writer>(writer)
                .Labels.SetCoordinate(
                    TextOf(name),
                    dimensions is null ? null : NamesIn(dimensions),
                    ListOf(type, values, length)
                )
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_attribute")]
    public static int SetAttribute(nint writer, byte* owner, byte* name, int type, void* values, nuint length) =>
        Run(() =>
            Handles.Get<Writer>(writer).Labels.SetAttribute(TextOf(owner), TextOf(name), ListOf(type, values, length))
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_descending")]
    public static int SetDescending(nint writer, int* descending) =>
        Run(() => Handles.Get<Writer>(writer).Descending = [.. SpanOf(descending, 3)]);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_letters_of")]
    public static int LettersOf(byte* names, byte* letters) =>
        Run(() =>
        {
            Span<byte> room = SpanOf(letters, FileExports.ShapeLength);
            room.Clear();
            Encoding.ASCII.GetBytes(AxisNames.LettersOf(NamesIn(names)), room[..^1]);
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_through")]
    public static int Through(double* given, double* nodes, double* weights, nuint length) =>
        Run(() =>
        {
            VelocityAxis axis = AxesTable.Through([.. SpanOf(given, length)]);
            axis.Nodes.CopyTo(SpanOf(nodes, length));
            axis.Weights.CopyTo(SpanOf(weights, length));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_attribute_is_reserved")]
    public static int IsReserved(byte* name, int ofCoordinate, int* isReserved) =>
        Run(() =>
            At(isReserved) =
                LabelRules.IsName(TextOf(name)) && !LabelRules.IsReserved(TextOf(name), ofCoordinate != 0) ? 0 : 1
        );

    private static string[] NamesIn(byte* names) => TextOf(names) is { Length: > 0 } text ? text.Split('/') : [];

    /// <summary>Values of a kinetic_type.</summary>
    private static Array ListOf(int type, void* values, nuint length) =>
        (LabelType)type switch
        {
            LabelType.Doubles => SpanOf((double*)values, length, nameof(values)).ToArray(),
            LabelType.Integers => SpanOf((long*)values, length, nameof(values)).ToArray(),
            LabelType.Texts => TextsIn(SpanOf((byte*)values, length, nameof(values))),
            _ => throw new ArgumentException($"There is no kinetic_type {type}."),
        };

    private static string[] TextsIn(ReadOnlySpan<byte> bytes)
    {
        List<string> texts = [];
        foreach (Range text in bytes.Split((byte)0))
        {
            texts.Add(StoredText.Of(bytes[text]));
        }

        return [.. texts];
    }

    private static ArrayLayout LayoutOf(double* f, nuint fLength, int* lengths, byte* letters)
    {
        string axes = TextOf(letters);
        ArrayLayout layout = new([.. SpanOf(lengths, (nuint)axes.Length)], axes);
        Require(f, fLength, nameof(f));
        return fLength == (ulong)layout.CellCount * (ulong)layout.NodeCount
            ? layout
            : throw new ArgumentException($"The shape {layout} does not have the {fLength} values of f.");
    }

    /// <summary>Gathers cells from an array whose last dimension is fastest.</summary>
    private static CellReader ReaderOf(double* array, ArrayLayout layout)
    {
        long[] lengths = layout.Lengths;
        long[] steps = StoredArray.StridesOf(lengths, 1);
        long[] along =
        [
            .. "xyz".Select(letter =>
                steps.ElementAtOrDefault(layout.Letters.IndexOf(letter, StringComparison.Ordinal))
            ),
        ];
        int[] ofCells = [.. Enumerable.Range(0, lengths.Length).Where(layout.CountsCells).Reverse()];
        (int nx, int ny, int nz) = layout.NodeCounts;
        return (cell, f) =>
        {
            double* first = array;
            foreach (int dimension in ofCells)
            {
                (cell, int index) = Math.DivRem(cell, (int)lengths[dimension]);
                first += index * steps[dimension];
            }

            for (int row = 0; row < ny * nz; row++)
            {
                double* start = first + (row % ny * along[1]) + (row / ny * along[2]);
                for (int x = 0; x < nx; x++)
                {
                    f[(row * nx) + x] = start[x * along[0]];
                }
            }

            layout.Turn(f);
        };
    }
}
