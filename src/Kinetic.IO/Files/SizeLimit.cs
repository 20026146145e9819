using System.Runtime.InteropServices;

namespace Kinetic.IO.Files;

/// <summary>The limit of <c>ulimit -f</c>. A write past it raises a signal that ends the process, so none is tried.</summary>
internal static partial class SizeLimit
{
    // RLIMIT_FSIZE, on Linux and macOS alike.
    private const int FileSize = 1;

    public static long Bytes =>
        (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()) && GetLimits(FileSize, out Limits limits) == 0
            ? (long)Math.Min(limits.Soft, long.MaxValue)
            : long.MaxValue;

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimits(int resource, out Limits limits);

    private readonly record struct Limits(ulong Soft, ulong Hard);
}
