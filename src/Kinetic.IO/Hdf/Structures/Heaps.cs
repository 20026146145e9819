namespace Kinetic.IO.Hdf.Structures;

/// <summary>The two simple heaps.</summary>
internal static class Heaps
{
    /// <summary>Reads a local heap, and returns how to get the name at an offset.</summary>
    public static Func<long, string> Names(HdfFile file, long address)
    {
        Cursor head = file.At(address, 8 + (2 * file.LengthSize) + file.AddressSize, "HEAP").Skip(4);
        long size = head.Length();
        ReadOnlyMemory<byte> names = file.At(head.Skip(file.LengthSize).Address(), size).Take(size);
        return offset => new Cursor(file, names).Skip(offset).Text();
    }

    /// <summary>Reads a value of variable length, which is its count and where a global heap has it.</summary>
    public static Cursor NextList(HdfFile file, Cursor data)
    {
        long count = data.Number(4);
        long heap = data.Address();
        long index = data.Number(4);
        return new Cursor(file, count == 0 ? default : Global(file, heap, index));
    }

    /// <summary>An object of a global heap.</summary>
    public static ReadOnlyMemory<byte> Global(HdfFile file, long address, long index)
    {
        long size = file.At(address, 8 + file.LengthSize, "GCOL").Skip(4).Length();
        Cursor objects = file.At(address, size).Skip(16);
        while (true)
        {
            int number = objects.Short();
            long length = objects.Skip(6).Length();
            ReadOnlyMemory<byte> body = objects.Skip(8 - file.LengthSize).Take(length);
            if (number == index)
            {
                return body;
            }

            objects.Skip(-length & 7);
        }
    }
}
