using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>The filters that know nothing of numbers. Each returns the number of bytes that it wrote.</summary>
internal static class ByteFilters
{
    public static int Copy(ReadOnlySpan<byte> input, Span<byte> output)
    {
        input.CopyTo(output);
        return input.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Unshuffle(ReadOnlySpan<byte> input, int size, Span<byte> output)
    {
        int count = input.Length / size;
        for (int plane = 0; plane < size && count > 0; plane++)
        {
            ReadOnlySpan<byte> bytes = input.Slice(plane * count, count);
            for (int i = 0; i < bytes.Length; i++)
            {
                output[(i * size) + plane] = bytes[i];
            }
        }

        input[(count * size)..].CopyTo(output[(count * size)..]);
        return input.Length;
    }

    /// <exception cref="FormatException">The checksum at the end is wrong.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int VerifyFletcher32(ReadOnlySpan<byte> input, Span<byte> output)
    {
        const ulong Modulus = ushort.MaxValue;
        ReadOnlySpan<byte> data = input[..^4];
        ulong sum = 0;
        ulong sumOfSums = 0;
        for (int i = 0; i < data.Length; i += 2)
        {
            sum += (ulong)((data[i] << 8) | (i + 1 < data.Length ? data[i + 1] : 0));
            sumOfSums += sum;
            if ((i & 0xffff) == 0)
            {
                sumOfSums %= Modulus;
            }
        }

        bool isRight =
            sum % Modulus == BinaryPrimitives.ReadUInt16LittleEndian(input[^4..]) % Modulus
            && sumOfSums % Modulus == BinaryPrimitives.ReadUInt16LittleEndian(input[^2..]) % Modulus;
        return isRight ? Copy(data, output) : throw new FormatException("the checksum of a chunk is wrong");
    }

    /// <summary>LZF: each control byte starts either a run of literals or a copy of earlier output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ExpandLzf(ReadOnlySpan<byte> input, Span<byte> output)
    {
        int written = 0;
        for (int read = 0; read < input.Length; )
        {
            int control = input[read++];
            int length = control >> 5;
            if (length == 0)
            {
                written += Copy(input.Slice(read, control + 1), output[written..]);
                read += control + 1;
                continue;
            }

            length += length == 7 ? input[read++] : 0;
            int distance = ((control & 31) << 8) + input[read++] + 1;
            for (int end = written + length + 2; written < end; written++)
            {
                output[written] = output[written - distance];
            }
        }

        return written;
    }
}
