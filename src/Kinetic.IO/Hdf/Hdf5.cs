using System.Buffers.Binary;
using Kinetic.IO.Files;
using PureHDF;
using PureHDF.VOL.Native;

namespace Kinetic.IO.Hdf;

/// <summary>
/// The boundary to PureHDF, which reports a damaged file by whatever exception its parser happens to hit.
/// </summary>
internal static class Hdf5
{
    private const int SuperblockBytes = 56;

    public static bool HasSignature(FileStream file) => FindSuperblock(file, stackalloc byte[SuperblockBytes]);

    public static NativeFile Open(string path, FileStream file)
    {
        // PureHDF does not compare the superblock's end-of-file address with the length. Its place depends on the
        // version.
        byte[] block = new byte[SuperblockBytes];
        FindSuperblock(file, block);
        (int addressSize, int place) = block[8] < 2 ? (block[13], 40 + (4 * block[8])) : (block[9], 28);
        if (
            addressSize == 8
            && BinaryPrimitives.ReadUInt64LittleEndian(block.AsSpan(place)) is ulong end
            && end > (ulong)file.Length
        )
        {
            throw Refusal.Of(
                path,
                $"it is truncated or damaged: its HDF5 header claims {end} bytes, but it has {file.Length}."
            );
        }

        return Guard(path, () =>
            block[8] < 2 || addressSize != 8 || Hdf5Headers.AreIntact(file, block)
                ? H5File.Open(file, leaveOpen: true)
                : throw Refusal.Of(path, $"it is damaged: the checksum of an HDF5 header is wrong.")
        );
    }

    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (!(failure is InvalidDataException && failure.Message.StartsWith(path, StringComparison.Ordinal)))
        {
            throw Damaged(path, failure);
        }
    }

    public static InvalidDataException Damaged(string path, Exception failure) =>
        Refusal.Of(
            path,
            $"the HDF5 file is truncated or damaged, or uses a feature that cannot be read: {Refusal.Printable(failure.GetBaseException().Message)}",
            failure
        );

    // It follows a user block of 0, 512, 1024, … bytes. MATLAB's files have one.
    private static bool FindSuperblock(FileStream file, Span<byte> block)
    {
        for (
            long offset = 0;
            RandomAccess.Read(file.SafeFileHandle, block, offset) >= 8;
            offset = Math.Max(512, 2 * offset)
        )
        {
            if (block[0] == 0x89 && block[1..].StartsWith("HDF\r\n\u001a\n"u8))
            {
                return true;
            }
        }

        return false;
    }
}
