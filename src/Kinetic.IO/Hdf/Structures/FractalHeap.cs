using System.Buffers.Binary;
using System.Numerics;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Where an object with many links or attributes keeps them: rows of blocks that double in size.</summary>
internal sealed class FractalHeap
{
    private readonly HdfFile _file;
    private readonly bool _hasChecksums;
    private readonly long _hugeTree;
    private readonly int _width;
    private readonly long _firstSize;
    private readonly long _largestDirect;
    private readonly int _offsetSize;
    private readonly long _root;
    private readonly bool _isRootDirect;
    private readonly Dictionary<long, byte[]> _blocks = [];

    public FractalHeap(HdfFile file, long address)
    {
        Cursor head = file.Verified(address, 22 + (12 * file.LengthSize) + (3 * file.AddressSize), "FRHP").Skip(5);
        _file = file;
        _hasChecksums = (head.Byte() & 2) != 0;
        _hugeTree = head.Skip(4 + file.LengthSize).Address();
        _width = head.Skip((9 * file.LengthSize) + file.AddressSize).Short();
        _firstSize = head.Length();
        _largestDirect = head.Length();
        _offsetSize = (head.Short() + 7) / 8;
        _root = head.Skip(2).Address();
        _isRootDirect = head.Short() == 0;
    }

    private int BlockPrefix => 5 + _file.AddressSize + _offsetSize;

    public Cursor Find(Cursor id)
    {
        int first = id.Byte();
        if (first >> 4 != 0)
        {
            return first >> 4 == 2 ? id.Part((first & 15) + 1) : FindHuge(id);
        }

        long offset = id.Number(_offsetSize);
        long length = id.Number(id.Left);
        long address = _root;
        long size = _firstSize;
        for (bool isDirect = _isRootDirect; !isDirect; isDirect = size <= _largestDirect)
        {
            int row =
                offset < _width * _firstSize ? 0 : BitOperations.Log2((ulong)(offset / (_width * _firstSize))) + 1;
            size = _firstSize << Math.Max(row - 1, 0);
            offset -= row == 0 ? 0 : _width * size;
            long entry = (row * _width) + (offset / size);
            address = _file
                .At(address, BlockPrefix + ((entry + 1) * _file.AddressSize), "FHIB")
                .Skip(BlockPrefix - 4 + (entry * _file.AddressSize))
                .Address();
            offset %= size;
            if (row == 0)
            {
                break;
            }
        }

        return new Cursor(_file, Block(address, size)).Skip(offset).Part(length);
    }

    // An object of over 4 kB lies apart. Its id has its place if that fits, and else its key in a tree of places.
    private Cursor FindHuge(Cursor id)
    {
        if (id.Left >= _file.AddressSize + _file.LengthSize)
        {
            return _file.At(id.Address(), id.Length());
        }

        long key = id.Number(id.Left);
        foreach (Cursor record in BTrees.Records(_file, _hugeTree))
        {
            (long address, long length) = (record.Address(), record.Length());
            if (record.Length() == key)
            {
                return _file.At(address, length);
            }
        }

        throw _file.Input.Damaged($"an HDF5 heap lacks one of its objects");
    }

    private byte[] Block(long address, long size)
    {
        if (_blocks.TryGetValue(address, out byte[]? block))
        {
            return block;
        }

        block = _file.Input.Read(_file.OffsetOf(address), size);
        if (_hasChecksums)
        {
            // The checksum covers its own field, as zeros.
            uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(block.AsSpan(BlockPrefix));
            block.AsSpan(BlockPrefix, 4).Clear();
            if (Lookup3.Of(block) != checksum)
            {
                throw _file.WrongChecksum();
            }
        }

        _blocks[address] = block;
        return block;
    }
}
