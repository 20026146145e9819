using System.Runtime.InteropServices;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>A tile to bytes and back. kinetic.h describes each function.</summary>
internal static unsafe class TileExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_sides")]
    public static int Sides(nint grid, int* lattice, int side, int* sides) =>
        Run(() =>
        {
            long[] lengths = [.. SpanOf(lattice, 3)];
            Array.ForEach(lengths, length => Guard.Range(length, 1, int.MaxValue, "A length of the lattice"));
            Guard.Range((double)lengths[0] * lengths[1] * lengths[2], 1, int.MaxValue, "The number of cells");
            int nodes = Handles.Get<VelocityGrid>(grid).Count;
            int[] chosen = [.. Tiling.For(lengths, nodes, side == 0 ? null : side).Sides];
            chosen.CopyTo(SpanOf(sides, 3));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encoder_create")]
    public static int CreateEncoder(nint grid, int order, int maxCells, nint* encoder) =>
        Handles.Create(encoder, () => new Encoder(Handles.Get<VelocityGrid>(grid), order, maxCells));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encoder_max_length")]
    public static int MaxLength(nint encoder, nuint* length) =>
        Run(() => At(length) = (nuint)Handles.Get<Encoder>(encoder).Tiles.MaxLength);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encode")]
    public static int Encode(
        nint encoder,
        double* f,
        nuint fLength,
        int* shape,
        Request* request,
        byte* bytes,
        nuint room,
        Encoded* encoded
    )
    {
        try
        {
            Encoder own = Handles.Get<Encoder>(encoder);
            using SoleUse use = own.Begin(out CancellationToken cancellation);
            Span<EncodingResult> results = own.Results.AsSpan(
                0,
                (int)Math.Min(fLength / (nuint)own.Nodes, (nuint)own.Results.Length)
            );
            int length = own.Tiles.Encode(
                SpanOf(f, fLength),
                SpanOf(shape, 3),
                Request.Read(request),
                SpanOf(bytes, Math.Min(room, int.MaxValue)),
                results,
                cancellation
            );
            At(encoded) = Encoded.Of(length, results);

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_decoder_create")]
    public static int CreateDecoder(nint grid, int maxCells, nint* decoder) =>
        Handles.Create(decoder, () => new TileDecoder(Handles.Get<VelocityGrid>(grid), maxCells));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_decode")]
    public static int Decode(nint decoder, byte* bytes, nuint length, double* f, nuint fLength)
    {
        try
        {
            CodingExports.RequireWhole(
                Handles.Get<TileDecoder>(decoder).TryDecode(SpanOf(bytes, length), SpanOf(f, fLength))
            );

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private sealed class Encoder(VelocityGrid grid, int order, int maxCells) : Cancellable
    {
        public TileEncoder Tiles { get; } = new(grid, order, maxCells);

        public EncodingResult[] Results { get; } = new EncodingResult[maxCells];

        public int Nodes { get; } = grid.Count;
    }
}
