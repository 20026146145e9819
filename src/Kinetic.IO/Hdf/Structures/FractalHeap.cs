using System.Buffers.Binary;
using System.Numerics;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Where an object with many links or attributes keeps them: rows of blocks that double in size.</summary>
internal sealed class FractalHeap
{
    private readonly HdfFile _file;
    private readonly bool _hasChecksums;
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
        _width = head.Skip(4 + (10 * file.LengthSize) + (2 * file.AddressSize)).Short();
        _firstSize = head.Length();
        _largestDirect = head.Length();
        _offsetSize = (head.Short() + 7) / 8;
        _root = head.Skip(2).Address();
        _isRootDirect = head.Short() == 0;
    }

    private int BlockPrefix => 5 + _file.AddressSize + _offsetSize;

    /// <summary>Null for a huge object, which no link or number is.</summary>
    public Cursor? Find(Cursor id)
    {
        int first = id.Byte();
        if (first >> 4 != 0)
        {
            return first >> 4 == 2 ? id.Part((first & 15) + 1) : null;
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
