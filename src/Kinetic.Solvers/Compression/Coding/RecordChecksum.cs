using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The CRC-32 that ends a record. It covers the grid's nodes too, so a record fits no other grid.</summary>
internal sealed class RecordChecksum
{
    public const int Length = sizeof(uint);
    private readonly Crc32 _crc = new();
    private readonly byte[] _grid = new byte[Length];

    public RecordChecksum(VelocityGrid grid)
    {
        _crc.Append(MemoryMarshal.AsBytes<int>([grid.X.Count, grid.Y.Count, grid.Z.Count]));
        for (int axis = 0; axis < 3; axis++)
        {
            _crc.Append(MemoryMarshal.AsBytes(grid[axis].Nodes));
        }

        _crc.GetHashAndReset(_grid);
    }

    /// <summary>Fills the last bytes of a record.</summary>
    public void Close(Span<byte> record) =>
        BinaryPrimitives.WriteUInt32LittleEndian(record[^Length..], Of(record[..^Length]));

    public bool IsIntact(ReadOnlySpan<byte> record) =>
        record.Length > Length && BinaryPrimitives.ReadUInt32LittleEndian(record[^Length..]) == Of(record[..^Length]);

    private uint Of(ReadOnlySpan<byte> code)
    {
        _crc.Reset();
        _crc.Append(_grid);
        _crc.Append(code);
        return _crc.GetCurrentHashAsUInt32();
    }
}
