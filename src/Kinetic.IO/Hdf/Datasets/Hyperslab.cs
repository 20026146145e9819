using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>Along one dimension, evenly spaced blocks of indices. A selection has one for each dimension.</summary>
internal readonly record struct Hyperslab(long Start, long Stride, long Count, long Block)
{
    private const int Regular = 2;
    private const int Everything = 3;

    public bool IsUnlimited => Count == Cursor.Undefined || Block == Cursor.Undefined;

    public long Length => checked(Count * Block);

    /// <summary>Reads a selection. Null means the whole of its dataset.</summary>
    public static Hyperslab[]? Read(Cursor selection, HdfFile file)
    {
        long kind = selection.Number(4);
        long version = selection.Number(4);
        if (kind == Everything)
        {
            selection.Skip(8);
            return null;
        }

        if (kind != Regular)
        {
            throw file.Unsupported("a virtual dataset of single points");
        }

        bool isRegular = version > 1 && (selection.Byte() & 1) != 0;
        int width =
            version == 3 ? selection.Byte()
            : version == 2 ? 8
            : 4;
        int rank = (int)
            Math.Min(
                selection
                    .Skip(
                        version == 3 ? 0
                        : version == 2 ? 4
                        : 8
                    )
                    .Number(4),
                64
            );

        long Next() => selection.NumberOrUndefined(width);
        if (isRegular)
        {
            return [.. Enumerable.Range(0, rank).Select(_ => new Hyperslab(Next(), Next(), Next(), Next()))];
        }

        long[][] boxes =
        [
            .. Enumerable.Range(0, (int)Math.Min(Next(), selection.Left)).Select(_ => Cursor.Repeat(2 * rank, Next)),
        ];
        Hyperslab?[] slabs =
        [
            .. Enumerable
                .Range(0, rank)
                .Select(i => Fit([.. boxes.Select(box => (box[i], box[rank + i])).Distinct().Order()])),
        ];
        bool isProduct = slabs.Aggregate(1.0, (product, slab) => product * (slab?.Count ?? 0)) == boxes.Length;
        return isProduct
            ? [.. slabs.OfType<Hyperslab>()]
            : throw file.Unsupported("a virtual dataset of irregular blocks");
    }

    public static Hyperslab[] Whole(long[] shape) =>
        Array.ConvertAll(shape, length => new Hyperslab(0, length, 1, length));

    public static bool Fit(Hyperslab[] selection, long[] shape) =>
        selection.Length == shape.Length
        && selection
            .Zip(shape)
            .All(pair => pair.First.Length > 0 && pair.First.IndexAt(pair.First.Length - 1) < pair.Second);

    /// <summary>How many indices of an unlimited one are below an extent.</summary>
    public long LengthBelow(long extent)
    {
        long room = Math.Max(extent - Start, 0);
        return Block == Cursor.Undefined ? room : (room / Stride * Block) + Math.Min(room % Stride, Block);
    }

    /// <summary>The first indices of an unlimited one, or null if they end within a block.</summary>
    public Hyperslab? Cut(long length) =>
        Block == Cursor.Undefined || Block == Stride ? new Hyperslab(Start, length, 1, length)
        : length % Block == 0 ? this with { Count = length / Block }
        : null;

    public long IndexAt(long position) => checked(Start + (position / Block * Stride) + (position % Block));

    /// <summary>The inverse of <see cref="IndexAt"/>, or −1.</summary>
    public long PositionOf(long index)
    {
        (long block, long within) = Math.DivRem(index - Start, Count == 1 ? Block : Stride);
        return index >= Start && block < Count && within < Block ? (block * Block) + within : -1;
    }

    private static Hyperslab? Fit((long First, long Last)[] ranges)
    {
        long block = ranges[0].Last - ranges[0].First + 1;
        long stride = ranges.Length > 1 ? ranges[1].First - ranges[0].First : block;
        bool isEven = ranges
            .Index()
            .All(range =>
                range.Item.First == ranges[0].First + (range.Index * stride)
                && range.Item.Last == range.Item.First + block - 1
            );
        return isEven && block > 0 && stride >= block
            ? new Hyperslab(ranges[0].First, stride, ranges.Length, block)
            : null;
    }
}
