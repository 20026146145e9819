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

        List<long> matches = [];
        long offset = 0;
        for (int record = 0; record < MostRecords && LengthAt(input, offset, marker) is >= 0 and long length; record++)
        {
            if (length == bytes)
            {
                matches.Add(offset + marker.Size);
            }

            offset += length + (2 * marker.Size);
        }

        return offset == input.Length && matches is [long only]
            ? new StridedArray(input.Read, only, shape, strides, type)
            : null;
    }

    /// <summary>The length of the record at an offset, or −1 if there is none.</summary>
    private static long LengthAt(InputFile input, long offset, NumberType marker)
    {
        long At(long place) =>
            input.Holds(place, marker.Size) ? (long)marker.Decode(input.Read(place, marker.Size))[0] : -1;
        long length = At(offset);
        return length >= 0 && length < input.Length && At(offset + marker.Size + length) == length ? length : -1;
    }
}
