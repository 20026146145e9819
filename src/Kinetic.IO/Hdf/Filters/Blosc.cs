using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>The Blosc filter: a header, where each block starts, and blocks that are shuffled and then compressed in streams.</summary>
internal static class Blosc
{
    private const int HeaderSize = 16;
    private const int ByteShuffled = 1;
    private const int Copied = 2;
    private const int BitShuffled = 4;
    private const int Unsplit = 16;

    public static int Decode(ArraySegment<byte> input, Span<byte> output)
    {
        int flags = input[2];
        int size = input[3];
        int blockSize = NumberAt(input, 8);
        output = Codecs.Claimed(NumberAt(input, 4), output);
        if (input[0] > 2 || size == 0 || blockSize <= 0)
        {
            throw new FormatException("a Blosc chunk has no known header");
        }

        if ((flags & Copied) != 0)
        {
            return ByteFilters.Copy(input.AsSpan(HeaderSize, output.Length), output);
        }

        Codec codec = (flags >> 5) switch
        {
            0 => ExpandBloscLz,
            1 => Codecs.Lz4,
            2 => Codecs.Snappy,
            3 => Codecs.Inflate,
            4 => Codecs.Zstandard,
            int other => throw new FormatException($"a Blosc chunk has the unknown codec {other}"),
        };
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Math.Min(blockSize, output.Length));
        Span<byte> rest = output;
        for (int block = 0; !rest.IsEmpty; block++)
        {
            Span<byte> shuffled = buffer.AsSpan(0, Math.Min(blockSize, rest.Length));
            bool isSplit =
                (flags & Unsplit) == 0 && size <= 16 && blockSize / size >= 128 && shuffled.Length == blockSize;
            ReadStreams(input.Slice(NumberAt(input, HeaderSize + (4 * block))), isSplit ? size : 1, codec, shuffled);
            Unshuffle(shuffled, flags, size, rest);
            rest = rest[shuffled.Length..];
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return output.Length;
    }

    private static int NumberAt(ArraySegment<byte> bytes, int offset) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(offset));

    private static void ReadStreams(ArraySegment<byte> input, int streams, Codec codec, Span<byte> block)
    {
        int length =
            block.Length % streams == 0
                ? block.Length / streams
                : throw new FormatException("a Blosc block does not hold whole numbers");
        for (int stream = 0; stream < streams; stream++)
        {
            ArraySegment<byte> packed = input.Slice(4, NumberAt(input, 0));
            Codecs.Fill(packed.Count == length ? Codecs.Copy : codec, packed, block.Slice(stream * length, length));
            input = input.Slice(4 + packed.Count);
        }
    }

    private static void Unshuffle(ReadOnlySpan<byte> block, int flags, int size, Span<byte> output)
    {
        if ((flags & ByteShuffled) != 0)
        {
            ByteFilters.Unshuffle(block, size, output);
            return;
        }

        // A block is left as it is unless it has a multiple of eight numbers.
        int count = block.Length / size;
        int shuffled = (flags & BitShuffled) != 0 && count % 8 == 0 ? count * size : 0;
        Bitshuffle.Unshuffle(block[..shuffled], size, output);
        block[shuffled..].CopyTo(output[shuffled..]);
    }

    /// <summary>Blosc's own codec, which no library has: LZF with longer runs and distances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ExpandBloscLz(ArraySegment<byte> packed, Span<byte> output)
    {
        const int Far = 8191;
        ReadOnlySpan<byte> input = packed;
        int written = 0;
        for (int read = 0; read < input.Length; )
        {
            // The first byte is always a run of literals, and has a version in its high bits.
            int control = read == 0 ? input[read++] & 31 : input[read++];
            long length = control >> 5;
            if (length == 0)
            {
                written += ByteFilters.Copy(input.Slice(read, control + 1), output[written..]);
                read += control + 1;
                continue;
            }

            for (bool isLonger = length == 7; isLonger; isLonger = input[read++] == 255)
            {
                length += input[read];
            }

            int distance = ((control & 31) << 8) + input[read++];
            if (distance == Far)
            {
                distance += BinaryPrimitives.ReadUInt16BigEndian(input[read..]);
                read += 2;
            }

            for (long end = written + length + 2; written < end; written++)
            {
                output[written] = output[written - distance - 1];
            }
        }

        return written;
    }
}
