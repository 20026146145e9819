using System.Numerics;
using Kinetic.IO.Hdf.Structures;
using static Kinetic.IO.Hdf.Writing.Fields;

namespace Kinetic.IO.Hdf.Writing;

/// <summary>A box of an array that another file holds, at the same place in an array of the same shape.</summary>
internal sealed record VirtualBox(string File, string Dataset, long[] First, long[] Last);

/// <summary>A filter that a reader must have.</summary>
internal sealed record Filter(int Id, string Name, uint[] Parameters);

/// <summary>Tells a dataset where its values are.</summary>
internal static class Layouts
{
    // When space is given, and when it is filled.
    private const byte EarlyAndNever = 0b0101;
    private const byte LateAndIfSet = 0b1010;
    private const byte ByChunkWithAValue = 0b101011;

    public static void Compact(HdfObject dataset, Encoded data)
    {
        dataset.Add(Message.Fill, () => [3, EarlyAndNever]);
        dataset.Add(Message.Layout, () => [3, 0, .. Bytes((ushort)data().Length), .. data()]);
    }

    /// <summary>With an address of <see cref="Cursor.Undefined"/>, it has no values.</summary>
    public static void Contiguous(HdfObject dataset, Func<long> address, long length)
    {
        dataset.Add(Message.Fill, () => [3, LateAndIfSet]);
        dataset.Add(Message.Layout, () => [3, 1, .. Bytes(address()), .. Bytes(length)]);
    }

    /// <summary>Doubles in filtered chunks, which follow the image in order. A chunk of no length is missing, and reads as NaN.</summary>
    public static void Chunked(
        HdfImage image,
        HdfObject dataset,
        long[] chunk,
        Filter filter,
        int count,
        Func<int, long> lengthOf
    )
    {
        // HDF5 takes the width of these fields from the chunk's size, and not from the file.
        long[] sizes = [.. chunk, sizeof(double)];
        int sizeWidth = (BitOperations.Log2((ulong)sizes.Max()) / 8) + 1;
        int lengthWidth = (BitOperations.Log2((ulong)sizes.Aggregate((bytes, size) => bytes * size)) / 8) + 2;
        int entryWidth = sizeof(long) + lengthWidth + sizeof(int);

        // The index is a fixed array, in a single page.
        byte pageBits = (byte)Math.Max(10, BitOperations.Log2((uint)count) + 1);
        HdfImage.Block? entries = null;
        HdfImage.Block header = image.Add(() =>
            Sealed([.. "FAHD"u8, 0, 1, (byte)entryWidth, pageBits, .. Bytes((long)count), .. Bytes(entries!.Address)])
        );
        entries = image.Add(() => Sealed([.. "FADB"u8, 0, 1, .. Bytes(header.Address), .. Entries()]));

        byte[] Entries()
        {
            byte[] all = new byte[count * entryWidth];
            long address = image.End;
            for (int i = 0; i < count; address += lengthOf(i++))
            {
                Span<byte> entry = all.AsSpan(i * entryWidth, entryWidth);
                BitConverter.TryWriteBytes(entry, lengthOf(i) > 0 ? address : Cursor.Undefined);
                Bytes(lengthOf(i)).AsSpan(0, lengthWidth).CopyTo(entry[sizeof(long)..]);
            }

            return all;
        }

        const byte FixedArray = 3;
        byte[] name = Terminated(filter.Name);
        int[] head = [filter.Id, name.Length, 0, filter.Parameters.Length];
        dataset.Add(Message.Fill, FillOfNaN);
        dataset.Add(Message.Filters, () =>
            [2, 1, .. head.SelectMany(field => Bytes((ushort)field)), .. name, .. filter.Parameters.SelectMany(Bytes)]
        );
        dataset.Add(Message.Layout, () =>
            [
                4,
                2,
                0,
                (byte)sizes.Length,
                (byte)sizeWidth,
                .. sizes.SelectMany(size => Bytes(size)[..sizeWidth]),
                FixedArray,
                pageBits,
                .. Bytes(header.Address),
            ]
        );
    }

    /// <summary>Doubles that other files hold. Where one is missing, they read as NaN.</summary>
    public static void Virtual(HdfImage image, HdfObject dataset, VirtualBox[] boxes)
    {
        // A hyperslab of version 1: its length from here on, its rank, and one block.
        static byte[] Selection(VirtualBox box) =>
            [
                .. (
                    (long[])[2, 1, 0, 8 + (8 * box.First.Length), box.First.Length, 1, .. box.First, .. box.Last]
                ).SelectMany(field => Bytes((int)field)),
            ];

        static byte[] Mapping(VirtualBox box) =>
            [
                .. Terminated(box.File.Replace("%", "%%", StringComparison.Ordinal)),
                .. Terminated(box.Dataset),
                .. Selection(box),
                .. Selection(box),
            ];

        byte[] mappings = Sealed([0, .. Bytes((long)boxes.Length), .. boxes.SelectMany(Mapping)]);
        Encoded place = image.AddToHeap(() => mappings);
        dataset.Add(Message.Fill, FillOfNaN);
        dataset.Add(Message.Layout, () => [4, 3, .. place()]);
    }

    private static byte[] FillOfNaN() => [3, ByChunkWithAValue, .. Bytes(sizeof(double)), .. Bytes(double.NaN)];
}
