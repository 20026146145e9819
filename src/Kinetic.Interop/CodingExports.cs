using System.Runtime.InteropServices;
using Kinetic.Solvers;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>A cell to bytes and back. kinetic.h describes each function.</summary>
internal static unsafe class CodingExports
{
    private enum Bound
    {
        L2 = 0,
        Pointwise = 1,
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_create")]
    public static int CreateEncoder(nint grid, int order, nint* encoder) =>
        Handles.Create(encoder, () => new CellEncoder(Handles.Get<VelocityGrid>(grid), order));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_max_length")]
    public static int MaxLength(nint encoder, nuint* length) =>
        Run(() => At(length) = (nuint)Handles.Get<CellEncoder>(encoder).MaxLength);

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
            ErrorBound request = (Bound)bound switch
            {
                Bound.L2 when floorValue == 0 => ErrorBound.L2(tolerance),
                Bound.Pointwise => ErrorBound.Pointwise(tolerance, floorValue),
                _ => throw new ArgumentException("The bound must be pointwise, or L2 with no floor."),
            };
            EncodingResult result = Handles
                .Get<CellEncoder>(encoder)
                .Encode(SpanOf(f, fLength), request, SpanOf(bytes, Math.Min(room, int.MaxValue)));
            At(encoded) = new Encoded(
                (nuint)result.Length,
                result.Error,
                result.MomentError,
                result.IsLossless ? 1 : 0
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
            bool isWhole = Handles.Get<CellDecoder>(decoder).TryDecode(SpanOf(bytes, length), SpanOf(f, fLength));
            return isWhole
                ? Ok
                : throw new InvalidDataException("The bytes are damaged, or are of a grid with other nodes.");
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }
}
