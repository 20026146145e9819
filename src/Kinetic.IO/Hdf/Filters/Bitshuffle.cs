using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>The bitshuffle filter: blocks of numbers stored a bit plane at a time, and perhaps compressed.</summary>
internal static class Bitshuffle
{
    private const int Group = 8;

    /// <param name="input">The chunk.</param>
    /// <param name="settings">Two of the version, the size of a number, the numbers in a block, and the codec.</param>
    /// <param name="output">Receives the numbers.</param>
    public static int Decode(ArraySegment<byte> input, long[] settings, Span<byte> output)
    {
        int size = checked((int)settings[2]);
        long block = settings.ElementAtOrDefault(3) is > 0 and long given
            ? given
            : Math.Max(128, 8192 / size / Group * Group);
        Codec? codec = settings.ElementAtOrDefault(4) switch
        {
            0 => null,
            2 => Codecs.Lz4,
            3 => Codecs.Zstandard,
            long other => throw new FormatException($"the bitshuffle filter has the unknown codec {other}"),
        };
        output = Codecs.Claimed(codec is null ? input.Count : BinaryPrimitives.ReadInt64BigEndian(input), output);
        if (codec is not null)
        {
            block = BinaryPrimitives.ReadUInt32BigEndian(input.AsSpan(8)) / size;
            input = input.Slice(12);
        }

        if (block < Group || block % Group != 0)
        {
            throw new FormatException($"a bitshuffled chunk claims blocks of {block} numbers");
        }

        byte[] planes = ArrayPool<byte>.Shared.Rent((int)Math.Min(block * size, output.Length));
        Span<byte> rest = output;
        while (rest.Length / size >= Group)
        {
            int length = (int)Math.Min(block, rest.Length / size / Group * Group) * size;
            if (codec is null)
            {
                Unshuffle(input.AsSpan(0, length), size, rest);
                input = input.Slice(length);
            }
            else
            {
                codec.Fill(Codecs.NextBlock(ref input), planes.AsSpan(0, length));
                Unshuffle(planes.AsSpan(0, length), size, rest);
            }

            rest = rest[length..];
        }

        ArrayPool<byte>.Shared.Return(planes);
        input.AsSpan(0, rest.Length).CopyTo(rest);
        return output.Length;
    }

    /// <summary>Turns the bit planes of a multiple of eight numbers back into the numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unshuffle(ReadOnlySpan<byte> planes, int size, Span<byte> output)
    {
        int groups = planes.Length / size / Group;
        for (int place = 0; place < size; place++)
        {
            for (int group = 0; group < groups; group++)
            {
                ulong bits = 0;
                for (int bit = 0; bit < Group; bit++)
                {
                    bits |= (ulong)planes[(((place * Group) + bit) * groups) + group] << (8 * bit);
                }

                // An 8 × 8 matrix of bits is transposed by swapping the corners of its squares of 2, 4 and 8.
                bits = Swap(bits, 0x00AA00AA00AA00AA, 7);
                bits = Swap(bits, 0x0000CCCC0000CCCC, 14);
                bits = Swap(bits, 0x00000000F0F0F0F0, 28);
                for (int number = 0; number < Group; number++)
                {
                    output[(((group * Group) + number) * size) + place] = (byte)(bits >> (8 * number));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Swap(ulong bits, ulong mask, int distance)
    {
        ulong differing = (bits ^ (bits >> distance)) & mask;
        return bits ^ differing ^ (differing << distance);
    }
}
