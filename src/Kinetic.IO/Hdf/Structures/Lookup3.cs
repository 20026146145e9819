using System.Buffers.Binary;
using System.Numerics;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Bob Jenkins's lookup3 hash, which HDF5 specifies for its metadata.</summary>
internal static class Lookup3
{
    /// <summary>Whether a block ends with the hash of the rest.</summary>
    public static bool Verifies(ReadOnlySpan<byte> block) =>
        Of(block[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(block[^4..]);

    public static uint Of(ReadOnlySpan<byte> bytes)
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
