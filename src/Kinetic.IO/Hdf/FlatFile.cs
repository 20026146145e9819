using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf;

/// <summary>Writes an HDF5 file whose root holds only whole-number attributes and contiguous lists.</summary>
/// <remarks>PureHDF's writer needs run-time code generation, which the C library lacks.</remarks>
internal sealed class FlatFile
{
    private const int SuperblockLength = 48;
    private const long Undefined = -1;

    private readonly List<byte[]> _attributes = [];
    private readonly List<Item> _items = [];

    public void AddAttribute(string name, int value) =>
        AddAttribute(name, Integer(sizeof(int), isSigned: true), Bytes(value));

    public void AddAttribute(string name, uint value) =>
        AddAttribute(name, Integer(sizeof(uint), isSigned: false), Bytes(value));

    /// <summary>Adds a list of byte, uint, long or double.</summary>
    public void Add(string name, Array values)
    {
        byte[] bytes = new byte[Buffer.ByteLength(values)];
        Buffer.BlockCopy(values, 0, bytes, 0, bytes.Length);
        byte[] type =
            values is double[] ? Float64() : Integer(bytes.Length / values.Length, isSigned: values is long[]);
        _items.Add(new Item(name, type, values.Length, bytes.Length, stream => stream.Write(bytes)));
    }

    /// <summary>Adds bytes that need not fit in memory.</summary>
    public void Add(string name, long length, Action<Stream> write) =>
        _items.Add(new Item(name, Integer(1, isSigned: false), length, length, write));

    /// <summary>Writes the superblock, each list's values and then its header, and last the root.</summary>
    public void WriteTo(Stream stream)
    {
        List<byte[]> links = [];
        stream.Position = SuperblockLength;
        foreach (Item item in _items)
        {
            long start = stream.Position;
            item.Write(stream);
            links.Add(
                Encode(
                    Message.Link,
                    [1, 0, (byte)item.Name.Length, .. Encoding.ASCII.GetBytes(item.Name), .. Bytes(stream.Position)]
                )
            );
            stream.Write(HeaderOf(item, start));
        }

        long root = stream.Position;
        byte[] linkInfo = Encode(Message.LinkInfo, [0, 0, .. Bytes(Undefined), .. Bytes(Undefined)]);
        stream.Write(Header([linkInfo, Encode(Message.GroupInfo, [0, 0]), .. _attributes, .. links]));

        // Version 2, with addresses and lengths of 8 bytes: the base, no extension, the end and the root.
        long end = stream.Position;
        stream.Position = 0;
        stream.Write(
            Sealed([.. HdfFile.Signature, 2, 8, 8, 0, .. Bytes(0L), .. Bytes(Undefined), .. Bytes(end), .. Bytes(root)])
        );
    }

    private static byte[] HeaderOf(Item item, long start)
    {
        const byte AllocatedAndNeverFilled = 0b0101;
        const byte Contiguous = 1;
        return Header([
            Encode(Message.Dataspace, [2, 1, 0, 1, .. Bytes(item.Count)]),
            Encode(Message.Datatype, item.Type),
            Encode(Message.Fill, [3, AllocatedAndNeverFilled]),
            Encode(Message.Layout, [3, Contiguous, .. Bytes(start), .. Bytes(item.Length)]),
        ]);
    }

    // Version 2, with a length of 2 bytes.
    private static byte[] Header(byte[][] messages) =>
        Sealed([
            .. "OHDR"u8,
            2,
            1,
            .. Bytes((ushort)messages.Sum(message => message.Length)),
            .. messages.SelectMany(message => message),
        ]);

    private static byte[] Encode(Message type, byte[] body) => [(byte)type, .. Bytes((ushort)body.Length), 0, .. body];

    // The class, the sign, the size, and then the first bit and the number of bits.
    private static byte[] Integer(int size, bool isSigned) =>
        [0x10, (byte)(isSigned ? 8 : 0), 0, 0, .. Bytes(size), 0, 0, (byte)(8 * size), 0];

    // As an integer's, and then the place and the bits of the exponent and of the mantissa, and the bias.
    private static byte[] Float64() => [0x11, 0x20, 63, 0, .. Bytes(8), 0, 0, 64, 0, 52, 11, 0, 52, .. Bytes(1023)];

    private static byte[] Sealed(byte[] block) => [.. block, .. Bytes(Lookup3.Of(block))];

    private static byte[] Bytes<T>(T value)
        where T : unmanaged => MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)).ToArray();

    private void AddAttribute(string name, byte[] type, byte[] value)
    {
        byte[] text = [.. Encoding.ASCII.GetBytes(name), 0];
        byte[] scalar = [2, 0, 0, 0];
        byte[] lengths =
        [
            .. Bytes((ushort)text.Length),
            .. Bytes((ushort)type.Length),
            .. Bytes((ushort)scalar.Length),
        ];
        _attributes.Add(Encode(Message.Attribute, [3, 0, .. lengths, 0, .. text, .. type, .. scalar, .. value]));
    }

    private sealed record Item(string Name, byte[] Type, long Count, long Length, Action<Stream> Write);
}
