using System.Buffers.Binary;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Reads the little-endian fields of one HDF5 structure in order, and never past its end.</summary>
internal sealed class Cursor(HdfFile file, ReadOnlyMemory<byte> bytes)
{
    /// <summary>What a field of all ones reads as: no address, or no limit.</summary>
    public const long Undefined = -1;

    public int Position { get; private set; }

    public int Left => bytes.Length - Position;

    public ReadOnlyMemory<byte> Take(long length)
    {
        if (length < 0 || length > Left)
        {
            throw file.Input.Damaged($"an HDF5 structure is shorter than its fields");
        }

        Position += (int)length;
        return bytes.Slice(Position - (int)length, (int)length);
    }

    public Cursor Part(long length) => new(file, Take(length));

    public Cursor Skip(long length)
    {
        Take(length);
        return this;
    }

    public int Byte() => Take(1).Span[0];

    public int Short() => (int)Number(2);

    public long Number(int size)
    {
        Span<byte> wide = stackalloc byte[8];
        Take(size).Span.CopyTo(wide);
        return BinaryPrimitives.ReadInt64LittleEndian(wide);
    }

    public long NumberOrUndefined(int size) =>
        Number(size) is long value && size < 8 && value == (1L << (8 * size)) - 1 ? Undefined : value;

    public long Address() => NumberOrUndefined(file.AddressSize);

    public long Length() => NumberOrUndefined(file.LengthSize);

    public static long[] Repeat(int count, Func<long> read) => [.. Enumerable.Range(0, count).Select(_ => read())];

    /// <summary>Text in a field of some length, up to any zero.</summary>
    public string Text(long length) => StoredText.Of(Take(length).Span);

    /// <summary>Text that a zero ends.</summary>
    public string Text() => Text(bytes.Span[Position..].IndexOf((byte)0) is >= 0 and int length ? length + 1 : -1);
}
