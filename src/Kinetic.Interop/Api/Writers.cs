using System.Text;
using Kinetic.IO;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Whole snapshots to files, or to the bytes of their tiles.
internal static unsafe partial class Api
{
    public static object WriterCreate(Handle grid, int order, Request request, int tile, int threads) =>
        new Writer(
            grid.Grid,
            new SnapshotWriter(order, request.Read()) { Tile = tile == 0 ? null : tile, Threads = threads }
        );

    public static void WriterSave(Handle writer, string path, Values<double> f, int* lengths, string letters)
    {
        Writer own = writer.As<Writer>();
        ArrayLayout layout = LayoutOf(f, lengths, letters).Descending(axis => own.Descending[axis] != 0);
        own.Save(path, layout, ReaderOf(f.Pointer, layout));
    }

    public static nuint WriterEncode(Handle writer, Values<double> f, int* lengths, string letters)
    {
        ArrayLayout layout = LayoutOf(f, lengths, letters);
        return (nuint)writer.As<Writer>().Encode(layout, ReaderOf(f.Pointer, layout));
    }

    public static void WriterTiles(Handle writer, Values<byte> bytes, Values<nuint> sizes)
    {
        byte[][] records = writer.As<Writer>().Records;
        long total = records.Sum(record => (long)record.Length);
        Guard.Length(sizes.Span, records.Length, "one per tile", nameof(sizes));
        byte* next =
            bytes.Length == (nuint)total
                ? bytes.Pointer
                : throw new ArgumentException($"The tiles have {total} bytes, but the length is {bytes.Length}.");
        foreach ((int tile, byte[] record) in records.Index())
        {
            sizes.Span[tile] = (nuint)record.Length;
            record.CopyTo(new Span<byte>(next, record.Length));
            next += record.Length;
        }
    }

    public static Encoded WriterResult(Handle writer) => Encoded.Of(writer.As<Writer>().Result);

    public static void WriterDimensions(Handle writer, string names) =>
        writer.As<Writer>().Labels.Dimensions = NamesIn(names);

    public static void WriterCoordinate(
        Handle writer,
        string name,
        string? dimensions,
        int type,
        void* values,
        nuint length
    ) =>
        writer
            .As<Writer>()
            .Labels.SetCoordinate(name, dimensions is null ? null : NamesIn(dimensions), ListOf(type, values, length));

    public static void WriterAttribute(
        Handle writer,
        string owner,
        string name,
        int type,
        void* values,
        nuint length
    ) => writer.As<Writer>().Labels.SetAttribute(owner, name, ListOf(type, values, length));

    public static void WriterDescending(Handle writer, Span<int> descending) =>
        writer.As<Writer>().Descending = [.. descending];

    public static void LettersOf(string names, Span<byte> letters)
    {
        letters.Clear();
        Encoding.ASCII.GetBytes(AxisNames.LettersOf(NamesIn(names)), letters[..^1]);
    }

    public static void AxisThrough(Values<double> given, Values<double> nodes, Values<double> weights) =>
        Give(AxesTable.Through([.. given.Span]), nodes, weights);

    public static int AttributeIsReserved(string name, int ofCoordinate) =>
        LabelRules.IsName(name) && !LabelRules.IsReserved(name, ofCoordinate != 0) ? 0 : 1;

    private static string[] NamesIn(string names) => names.Length > 0 ? names.Split('/') : [];

    /// <summary>Values of a kinetic_type.</summary>
    private static Array ListOf(int type, void* values, nuint length) =>
        (LabelType)type switch
        {
            LabelType.Doubles => Boundary.SpanOf((double*)values, length, nameof(values)).ToArray(),
            LabelType.Integers => Boundary.SpanOf((long*)values, length, nameof(values)).ToArray(),
            LabelType.Texts => TextsIn(Boundary.SpanOf((byte*)values, length, nameof(values))),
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

    private static ArrayLayout LayoutOf(Values<double> f, int* lengths, string letters)
    {
        ArrayLayout layout = new([.. Boundary.SpanOf(lengths, (nuint)letters.Length, nameof(lengths))], letters);
        return f.Length == (ulong)layout.CellCount * (ulong)layout.NodeCount
            ? layout
            : throw new ArgumentException($"The shape {layout} does not have the {f.Length} values of f.");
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
