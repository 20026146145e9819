using PureHDF;
using PureHDF.VOL.Native;

namespace Kinetic.IO;

/// <summary>The boundary to PureHDF, which reports a damaged file by whatever exception its parser happens to hit.</summary>
internal static class Hdf5
{
    /// <summary>The signature follows a user block of 0, 512, 1024, … bytes. MATLAB's files have one.</summary>
    public static bool HasSignature(FileStream file)
    {
        Span<byte> start = stackalloc byte[8];
        for (long offset = 0; RandomAccess.Read(file.SafeFileHandle, start, offset) == 8; offset = Math.Max(512, 2 * offset))
        {
            if (start[0] == 0x89 && start[1..].SequenceEqual("HDF\r\n\u001a\n"u8))
            {
                return true;
            }
        }

        return false;
    }

    public static NativeFile Open(string path, FileStream file) => Guard(path, () => H5File.Open(file, leaveOpen: true));

    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (!(failure is InvalidDataException && failure.Message.StartsWith(path, StringComparison.Ordinal)))
        {
            throw Damaged(path, failure);
        }
    }

    public static InvalidDataException Damaged(string path, Exception failure) => Refusal.Of(
        path, $"the HDF5 file is truncated or damaged, or uses a feature that cannot be read: {Refusal.Printable(failure.GetBaseException().Message)}", failure);
}
