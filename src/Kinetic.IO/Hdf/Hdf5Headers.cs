using System.Buffers.Binary;
using System.Numerics;

namespace Kinetic.IO.Hdf;

/// <summary>
/// Verifies HDF5's own checksums of the root group's header and of its members' headers. PureHDF ignores them, and
/// would allocate whatever a damaged length claims. Files with the older superblock have none.
/// </summary>
internal static class Hdf5Headers
{
    private const int LinkMessage = 6;
    private const int MostBytes = 1 << 24;

    /// <summary>Takes a superblock of version 2 or 3 with 8-byte addresses.</summary>
    public static bool AreIntact(FileStream file, ReadOnlySpan<byte> superblock)
    {
        List<long> members = [];
        long origin = BinaryPrimitives.ReadInt64LittleEndian(superblock[12..]);
        return HasChecksum(superblock[..48])
            && IsIntact(file, origin + BinaryPrimitives.ReadInt64LittleEndian(superblock[36..]), members)
            && members.TrueForAll(address => IsIntact(file, origin + address, []));
    }

    private static bool IsIntact(FileStream file, long address, List<long> members)
    {
        Span<byte> prefix = stackalloc byte[40];
        if (address < 0 || RandomAccess.Read(file.SafeFileHandle, prefix, address) == 0 || !prefix.StartsWith("OHDR"u8))
        {
            // A header of version 1 starts with that number, and has no checksum.
            return prefix[0] == 1;
        }

        int flags = prefix[5];
        int sizeAt = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
        int sizeLength = 1 << (flags & 3);
        prefix[(sizeAt + sizeLength)..].Clear();
        ulong size = BinaryPrimitives.ReadUInt64LittleEndian(prefix[sizeAt..]);
        byte[] header = new byte[sizeAt + sizeLength + (int)Math.Min(size, MostBytes) + 4];
        if (RandomAccess.Read(file.SafeFileHandle, header, address) < header.Length || !HasChecksum(header))
        {
            return false;
        }

        int lead = (flags & 4) != 0 ? 6 : 4;
        for (ReadOnlySpan<byte> rest = header.AsSpan(sizeAt + sizeLength, (int)size); rest.Length >= lead; )
        {
            ReadOnlySpan<byte> body = rest.Slice(lead, BinaryPrimitives.ReadUInt16LittleEndian(rest[1..]));
            if (rest[0] == LinkMessage && HardLinkTarget(body) is long target)
            {
                members.Add(target);
            }

            rest = rest[(lead + body.Length)..];
        }

        return true;
    }

    // The flags say which fields precede the name: a type, a creation order and a character set.
    private static long? HardLinkTarget(ReadOnlySpan<byte> link)
    {
        int flags = link[1];
        int lengthAt = 2 + ((flags >> 3) & 1) + ((flags & 4) * 2) + ((flags >> 4) & 1);
        int nameLength = (flags & 3) == 0 ? link[lengthAt] : BinaryPrimitives.ReadUInt16LittleEndian(link[lengthAt..]);
        return (flags & 8) == 0 || link[2] == 0
            ? BinaryPrimitives.ReadInt64LittleEndian(link[(lengthAt + (1 << (flags & 3)) + nameLength)..])
            : null;
    }

    private static bool HasChecksum(ReadOnlySpan<byte> block) =>
        Lookup3(block[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(block[^4..]);

    /// <summary>Bob Jenkins's lookup3 hash, which HDF5 specifies for its metadata.</summary>
    private static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        uint seed = 0xdeadbeef + (uint)bytes.Length;
        Span<uint> state = [seed, seed, seed];
        for (; ; bytes = bytes[12..])
        {
            for (int i = 0; i < Math.Min(12, bytes.Length); i++)
            {
                state[i / 4] += (uint)bytes[i] << (8 * (i % 4));
            }

            if (bytes.Length <= 12)
            {
                break;
            }

            ReadOnlySpan<int> mixing = [4, 6, 8, 16, 19, 4];
            for (int i = 0; i < mixing.Length; i++)
            {
                ref uint before = ref state[(i + 2) % 3];
                state[i % 3] = (state[i % 3] - before) ^ BitOperations.RotateLeft(before, mixing[i]);
                before += state[(i + 1) % 3];
            }
        }

        ReadOnlySpan<int> finishing = [14, 11, 25, 16, 4, 14, 24];
        for (int i = 0; i < finishing.Length; i++)
        {
            uint before = state[(i + 1) % 3];
            state[(i + 2) % 3] = (state[(i + 2) % 3] ^ before) - BitOperations.RotateLeft(before, finishing[i]);
        }

        return state[2];
    }
}
