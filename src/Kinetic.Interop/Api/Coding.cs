using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Cells, tiles and chunks, to bytes and back.
internal static partial class Api
{
    public static object EncoderCreate(Handle grid, int order) => new Cancellable<CellEncoder>(new(grid.Grid, order));

    public static nuint EncoderMaxLength(Handle encoder) =>
        (nuint)encoder.As<Cancellable<CellEncoder>>().Value.MaxLength;

    public static Encoded Encode(
        Handle encoder,
        Values<double> f,
        int bound,
        double tolerance,
        double floorValue,
        Values<byte> bytes
    ) => EncodeCell(encoder, f, new Request(bound, tolerance, floorValue, 0).ToBound(), bytes);

    public static Encoded EncodeRequest(Handle encoder, Values<double> f, Request request, Values<byte> bytes) =>
        EncodeCell(encoder, f, request.Read(), bytes);

    public static object DecoderCreate(Handle grid) => new CellDecoder(grid.Grid);

    public static void Decode(Handle decoder, Values<byte> bytes, Values<double> f) =>
        RequireWhole(decoder.As<CellDecoder>().TryDecode(bytes.Span, f.Span));

    public static void TileSides(Handle grid, Span<int> lattice, int side, Span<int> sides)
    {
        long[] lengths = [.. lattice];
        Array.ForEach(lengths, length => Guard.Range(length, 1, int.MaxValue, "A length of the lattice"));
        Guard.Range((double)lengths[0] * lengths[1] * lengths[2], 1, int.MaxValue, "The number of cells");
        int[] chosen = [.. Tiling.For(lengths, grid.Grid.Count, side == 0 ? null : side).Sides];
        chosen.CopyTo(sides);
    }

    public static object TileEncoderCreate(Handle grid, int order, int maxCells) =>
        new Tiles(grid.Grid, order, maxCells);

    public static nuint TileEncoderMaxLength(Handle encoder) => (nuint)encoder.As<Tiles>().Encoder.MaxLength;

    public static Encoded TileEncode(
        Handle encoder,
        Values<double> f,
        Span<int> shape,
        Request request,
        Values<byte> bytes
    )
    {
        Tiles own = encoder.As<Tiles>();
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        Span<EncodingResult> results = own.Results.AsSpan(0, Math.Min(f.Count / own.Nodes, own.Results.Length));
        return Encoded.Of(
            own.Encoder.Encode(f.Span, shape, request.Read(), bytes.Start, results, cancellation),
            results
        );
    }

    public static object TileDecoderCreate(Handle grid, int maxCells) => new TileDecoder(grid.Grid, maxCells);

    public static void TileDecode(Handle decoder, Values<byte> bytes, Values<double> f) =>
        RequireWhole(decoder.As<TileDecoder>().TryDecode(bytes.Span, f.Span));

    public static nuint ChunkLength(Values<uint> parameters) => (nuint)ChunkForm.Read(parameters.Span).Length;

    public static void ChunkDecode(Values<uint> parameters, Values<byte> bytes, Values<double> f)
    {
        Guard.Length(f.Span, ChunkForm.Read(parameters.Span).Length, "those of a chunk", nameof(f));
        ChunkDecoder.Decode(parameters.Span, bytes.Span, f.Span);
    }

    private static void RequireWhole(bool isWhole)
    {
        if (!isWhole)
        {
            throw new InvalidDataException(
                "The bytes are damaged, or are of a grid with other nodes. The nodes must agree to the last digit, so make the grid by the very call that made the encoder's, or save a file, which keeps its grid."
            );
        }
    }

    private static Encoded EncodeCell(Handle encoder, Values<double> f, ErrorBound bound, Values<byte> bytes)
    {
        var own = encoder.As<Cancellable<CellEncoder>>();
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        EncodingResult result = own.Value.Encode(f.Span, bound, bytes.Start, cancellation);
        return Encoded.Of(result.Length, [result]);
    }

    private sealed class Tiles(VelocityGrid grid, int order, int maxCells) : Cancellable
    {
        public TileEncoder Encoder { get; } = new(grid, order, maxCells);

        public EncodingResult[] Results { get; } = new EncodingResult[maxCells];

        public int Nodes { get; } = grid.Count;
    }
}
