using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>Fortran's unformatted files, in which each record has its length before and after it.</summary>
internal static class FortranRecords
{
    private const int MostRecords = 1 << 16;

    /// <summary>
    /// The array as equal records that fill the file, or as the only record of its size; otherwise null.
    /// The markers tell the byte order.
    /// </summary>
    public static StoredArray? Find(InputFile input, long[] shape, NumberType type) =>
        (
            from size in (int[])[4, 8]
            from isBigEndian in (bool[])[type.IsBigEndian, !type.IsBigEndian]
            let marker = new NumberType('i', size, isBigEndian)
            select Find(input, shape, type with { IsBigEndian = isBigEndian }, marker)
        ).FirstOrDefault(array => array is not null);

    private static StridedArray? Find(InputFile input, long[] shape, NumberType type, NumberType marker)
    {
        long[] strides = StoredArray.StridesOf(shape, type.Size);
        long bytes = strides[0] * shape[0];
        long first = LengthAt(input, 0, marker);
        long framed = first + (2 * marker.Size);
        if (
            first > 0
            && strides.Contains(first)
            && input.Length == bytes / first * framed
            && LengthAt(input, input.Length - framed, marker) == first
        )
        {
            return new StridedArray(
                input.Read,
                marker.Size,
                shape,
                [.. strides.Select(stride => stride < first ? stride : stride / first * framed)],
                type
            );
        }

        List<List<(long Start, long Length)>> matches = [];
        long offset = 0;
        for (
            int record = 0;
            record < MostRecords && PartsAt(input, offset, marker) is [.., (long start, long length)] parts;
            record++
        )
        {
            if (parts.Sum(part => part.Length) == bytes)
            {
                matches.Add(parts);
            }

            offset = start + length + marker.Size;
        }

        return offset == input.Length && matches is [var only]
            ? new StridedArray(
                new Stretches([.. only.Select(part => (input, part.Start, part.Length))], input).Read,
                0,
                shape,
                strides,
                type
            )
            : null;
    }

    /// <summary>
    /// The bytes of the record at an offset, or none. A record of over 2 GiB is in parts: the marker before each but the
    /// last is negative, and so is the one after each but the first.
    /// </summary>
    private static List<(long Start, long Length)> PartsAt(InputFile input, long offset, NumberType marker)
    {
        long? At(long place) =>
            input.Holds(place, marker.Size) ? (long)marker.Decode(input.Read(place, marker.Size))[0] : null;
        List<(long, long)> parts = [];
        while (parts.Count < MostRecords && At(offset) is long head && head > -input.Length && head < input.Length)
        {
            long length = Math.Abs(head);
            if (At(offset + marker.Size + length) != (parts.Count == 0 ? length : -length))
            {
                break;
            }

            parts.Add((offset + marker.Size, length));
            if (head >= 0)
            {
                return parts;
            }

            offset += length + (2 * marker.Size);
        }

        return [];
    }

    /// <summary>The length of the record at an offset if it is in one part, or else −1.</summary>
    private static long LengthAt(InputFile input, long offset, NumberType marker) =>
        PartsAt(input, offset, marker) is [(_, long length)] ? length : -1;
}
