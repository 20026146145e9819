using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>
/// The scale-offset filter, which keeps each value's distance from the least in as few bits as will do.
/// </summary>
internal static class ScaleOffset
{
    private const int HeaderSize = 21;
    private const int Decimal = 0;

    /// <summary>Returns the number of bytes written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Decode(ReadOnlySpan<byte> input, long[] settings, Span<byte> output)
    {
        bool isFloat = settings[3] == 1;
        int digits = (int)settings[1];
        int count = (int)settings[2];
        int size = (int)settings[4];
        long? fill = settings[7] == 1 ? settings[8] | (settings[9] << 32) : null;
        if (size is < 1 or > 8 || (isFloat && settings[0] != Decimal))
        {
            throw new FormatException("the scale-offset filter has unknown settings");
        }

        if (!isFloat && digits == 8 * size)
        {
            return ByteFilters.Copy(input, output);
        }

        int bits = Math.Min(BinaryPrimitives.ReadInt32LittleEndian(input), 64);
        long least = BinaryPrimitives.ReadInt64LittleEndian(input[5..]);
        double scale = Math.Pow(10, digits);
        ReadOnlySpan<byte> packed = input[HeaderSize..];
        Span<byte> wide = stackalloc byte[8];
        for (int i = 0; i < count; i++)
        {
            Span<byte> number = output.Slice(i * size, size);
            if (bits == 8 * size)
            {
                packed.Slice(i * size, size).CopyTo(number);
            }
            else
            {
                long code = Take(packed, (long)i * bits, bits);
                long value =
                    fill is not null && code == (1L << bits) - 1 ? fill.Value
                    : isFloat ? Restore(code, least, scale, size)
                    : code + least;
                BinaryPrimitives.WriteInt64LittleEndian(wide, value);
                wide[..size].CopyTo(number);
            }

            if (settings[6] == 1)
            {
                number.Reverse();
            }
        }

        return count * size;
    }

    private static long Take(ReadOnlySpan<byte> packed, long first, int bits)
    {
        long code = 0;
        for (long bit = first; bit < first + bits; bit++)
        {
            code = (code << 1) | ((packed[(int)(bit >> 3)] >> (7 - (int)(bit & 7))) & 1L);
        }

        return code;
    }

    // In the precision of the dataset, as HDF5 does it.
    private static long Restore(long code, long least, double scale, int size) =>
        size == 4
            ? BitConverter.SingleToInt32Bits((code / (float)scale) + BitConverter.Int32BitsToSingle((int)least))
            : BitConverter.DoubleToInt64Bits((code / scale) + BitConverter.Int64BitsToDouble(least));
}
