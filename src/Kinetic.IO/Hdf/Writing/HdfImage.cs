using Kinetic.IO.Hdf.Structures;
using static Kinetic.IO.Hdf.Writing.Fields;

namespace Kinetic.IO.Hdf.Writing;

/// <summary>Bytes that may hold addresses. They are asked for twice, and their length must not depend on the addresses.</summary>
internal delegate byte[] Encoded();

/// <summary>The start of an HDF5 file: everything but its one large array, whose bytes follow.</summary>
/// <remarks>PureHDF's writer needs run-time code generation, which the C library lacks.</remarks>
internal sealed class HdfImage
{
    private const int SuperblockLength = 48;
    private const int LeastHeapLength = 4096;
    private const int HeapEntryLength = 16;

    private readonly List<Block> _blocks = [];
    private (Block Block, List<Encoded> Objects)? _heap;

    public HdfImage() => Root = HdfObject.NewGroup(this);

    public HdfObject Root { get; }

    /// <summary>Where the large array starts.</summary>
    public long End { get; private set; }

    public Block Add(Encoded bytes)
    {
        _blocks.Add(new Block(bytes));
        return _blocks[^1];
    }

    /// <summary>Puts an object in a global heap, and returns the reference to it.</summary>
    public Encoded AddToHeap(Encoded bytes)
    {
        if (_heap is not (Block block, { Count: < ushort.MaxValue } objects))
        {
            objects = [];
            block = Add(() => HeapOf(objects));
            _heap = (block, objects);
        }

        objects.Add(bytes);
        int index = objects.Count;
        return () => [.. Bytes(block.Address), .. Bytes(index)];
    }

    /// <param name="following">The length of the large array.</param>
    public byte[] ToArray(long following)
    {
        End = SuperblockLength;
        foreach (Block block in _blocks)
        {
            block.Address = End;
            End += block.Bytes().Length;
        }

        // So that a reader can map the array's doubles into memory.
        End = (End + 7) & -8;
        byte[] image = new byte[End];
        _blocks.ForEach(block => block.Bytes().CopyTo(image, block.Address));

        // Version 2, with addresses and lengths of 8 bytes: the base, no extension, the end and the root.
        Sealed([
                .. HdfFile.Signature,
                2,
                8,
                8,
                0,
                .. Bytes(0L),
                .. Undefined,
                .. Bytes(End + following),
                .. Bytes(Root.Address),
            ])
            .CopyTo(image, 0);
        return image;
    }

    // Each object has its number, a count of references, and its length. Number 0 is the free space.
    private static byte[] HeapOf(List<Encoded> objects)
    {
        List<byte> body = [];
        foreach ((int index, Encoded encoded) in objects.Index())
        {
            byte[] bytes = encoded();
            body.AddRange([
                .. Bytes(index + 1L),
                .. Bytes((long)bytes.Length),
                .. bytes,
                .. new byte[-bytes.Length & 7],
            ]);
        }

        long free = Math.Max(HeapEntryLength, LeastHeapLength - HeapEntryLength - body.Count);
        return
        [
            .. "GCOL"u8,
            .. Bytes(1),
            .. Bytes(HeapEntryLength + body.Count + free),
            .. body,
            .. Bytes(0L),
            .. Bytes(free),
            .. new byte[free - HeapEntryLength],
        ];
    }

    /// <summary>One structure of the file.</summary>
    internal sealed class Block(Encoded bytes)
    {
        public Encoded Bytes => bytes;

        public long Address { get; set; }
    }
}
