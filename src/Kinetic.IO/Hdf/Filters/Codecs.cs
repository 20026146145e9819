using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using ZstdSharp;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>Expands some bytes into the start of a span, never past its end, and returns how many it wrote.</summary>
/// <exception cref="FormatException">The bytes are damaged.</exception>
internal delegate int Codec(ArraySegment<byte> input, Span<byte> output);

/// <summary>The codecs that come from libraries.</summary>
internal static class Codecs
{
    private static readonly ThreadLocal<Decompressor> Decompressors = new(() => new Decompressor());

    public static int Inflate(ArraySegment<byte> input, Span<byte> output)
    {
        using ZLibStream stream = new(
            new MemoryStream(input.Array!, input.Offset, input.Count),
            CompressionMode.Decompress
        );
        return stream.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
    }

    public static int Zstandard(ArraySegment<byte> input, Span<byte> output)
    {
        try
        {
            return Decompressors.Value!.Unwrap(input.AsSpan(), output);
        }
        catch (ZstdException failure)
        {
            throw new FormatException($"a Zstandard chunk cannot be expanded: {failure.Message}", failure);
        }
    }

    public static int Lz4(ArraySegment<byte> input, Span<byte> output) =>
        LZ4Codec.Decode(input, output) is >= 0 and int length
            ? length
            : throw new FormatException("an LZ4 block cannot be expanded");

    public static int Snappy(ArraySegment<byte> input, Span<byte> output) =>
        Snappier.Snappy.GetUncompressedLength(input) == output.Length
            ? Snappier.Snappy.Decompress(input, output)
            : throw new FormatException("a Snappy block claims the wrong size");

    /// <summary>Expands a block that must fill its place exactly.</summary>
    public static void Fill(this Codec codec, ArraySegment<byte> input, Span<byte> output)
    {
        if (codec(input, output) != output.Length)
        {
            throw new FormatException("a block of a chunk is too short");
        }
    }

    /// <summary>The part of the output that a chunk's header claims.</summary>
    public static Span<byte> Claimed(long length, Span<byte> output) =>
        length >= 0 && length <= output.Length
            ? output[..(int)length]
            : throw new FormatException($"a chunk claims {length} bytes, which is more than it can have");

    /// <summary>Takes a block that has its length before it, high byte first.</summary>
    public static ArraySegment<byte> NextBlock(ref ArraySegment<byte> input)
    {
        ArraySegment<byte> block = input.Slice(4, BinaryPrimitives.ReadInt32BigEndian(input));
        input = input.Slice(4 + block.Count);
        return block;
    }

    /// <summary>The HDF5 LZ4 filter: the whole size, the blocks' size, and blocks, of which any may be as it was.</summary>
    public static int Lz4Blocks(ArraySegment<byte> input, Span<byte> output)
    {
        output = Claimed(BinaryPrimitives.ReadInt64BigEndian(input), output);
        uint size = Math.Max(1, BinaryPrimitives.ReadUInt32BigEndian(input.AsSpan(8)));
        input = input.Slice(12);
        for (Span<byte> rest = output; !rest.IsEmpty; )
        {
            Span<byte> place = rest[..(int)Math.Min(size, rest.Length)];
            ArraySegment<byte> block = NextBlock(ref input);
            Fill(block.Count == place.Length ? Copy : Lz4, block, place);
            rest = rest[place.Length..];
        }

        return output.Length;
    }

    public static int Copy(ArraySegment<byte> input, Span<byte> output) => ByteFilters.Copy(input, output);
}
