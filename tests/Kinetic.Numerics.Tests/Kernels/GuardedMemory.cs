using System.Runtime.InteropServices;

namespace Kinetic.Tests;

/// <summary>Memory between two pages that cannot be touched, so that a kernel which strays by one value ends the run.</summary>
internal sealed unsafe partial class GuardedMemory : IDisposable
{
    private const int Bytes = 1 << 16;
    private const int ReadAndWrite = 3;

    private readonly byte* _start = (byte*)NativeMemory.AlignedAlloc(3 * Bytes, Bytes);

    public GuardedMemory() => SetGuards(protection: 0);

    /// <summary>A copy of some values, against the page after them or the one before.</summary>
    public Span<double> Hold(ReadOnlySpan<double> values, bool isAtEnd)
    {
        double* first = isAtEnd ? (double*)(_start + (2 * Bytes)) - values.Length : (double*)(_start + Bytes);
        values.CopyTo(new Span<double>(first, values.Length));
        return new(first, values.Length);
    }

    public void Dispose()
    {
        SetGuards(ReadAndWrite);
        NativeMemory.AlignedFree(_start);
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(byte* start, nuint length, int protection);

    // On Windows the values are still checked, with no guard.
    private void SetGuards(int protection) =>
        Assert.True(
            OperatingSystem.IsWindows()
                || Protect(_start, Bytes, protection) + Protect(_start + (2 * Bytes), Bytes, protection) == 0
        );
}
