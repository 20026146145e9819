using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>A cell to bytes and back. kinetic.h describes each function.</summary>
internal static unsafe class CodingExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_create")]
    public static int CreateEncoder(nint grid, int order, nint* encoder) =>
        Handles.Create(encoder, () => new Cancellable<CellEncoder>(new(Handles.Get<VelocityGrid>(grid), order)));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_max_length")]
    public static int MaxLength(nint encoder, nuint* length) =>
        Run(() => At(length) = (nuint)Handles.Get<Cancellable<CellEncoder>>(encoder).Value.MaxLength);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_encode")]
    public static int Encode(
        nint encoder,
        double* f,
        nuint fLength,
        int bound,
        double tolerance,
        double floorValue,
        byte* bytes,
        nuint room,
        Encoded* encoded
    )
    {
        try
        {
            At(encoded) = EncodeCell(
                encoder,
                SpanOf(f, fLength),
                new Request(bound, tolerance, floorValue, 0).ToBound(),
                bytes,
                room
            );
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_decoder_create")]
    public static int CreateDecoder(nint grid, nint* decoder) =>
        Handles.Create(decoder, () => new CellDecoder(Handles.Get<VelocityGrid>(grid)));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_decode")]
    public static int Decode(nint decoder, byte* bytes, nuint length, double* f, nuint fLength)
    {
        try
        {
            RequireWhole(Handles.Get<CellDecoder>(decoder).TryDecode(SpanOf(bytes, length), SpanOf(f, fLength)));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_encode_request")]
    public static int EncodeRequest(
        nint encoder,
        double* f,
        nuint fLength,
        Request* request,
        byte* bytes,
        nuint room,
        Encoded* encoded
    )
    {
        try
        {
            At(encoded) = EncodeCell(encoder, SpanOf(f, fLength), Request.Read(request), bytes, room);

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    public static void RequireWhole(bool isWhole)
    {
        if (!isWhole)
        {
            throw new InvalidDataException(
                "The bytes are damaged, or are of a grid with other nodes. The nodes must agree to the last digit, so make the grid by the very call that made the encoder's, or save a file, which keeps its grid."
            );
        }
    }

    private static Encoded EncodeCell(nint encoder, ReadOnlySpan<double> f, ErrorBound bound, byte* bytes, nuint room)
    {
        Cancellable<CellEncoder> own = Handles.Get<Cancellable<CellEncoder>>(encoder);
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        EncodingResult result = own.Value.Encode(f, bound, SpanOf(bytes, Math.Min(room, int.MaxValue)), cancellation);
        return Encoded.Of(result.Length, [result]);
    }
}
