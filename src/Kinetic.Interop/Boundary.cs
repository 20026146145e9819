using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>Turns exceptions into the codes and messages of kinetic.h, and pointers into checked spans.</summary>
internal static unsafe class Boundary
{
    public const int Ok = 0;
    private const int MessageLength = 2048;

    [ThreadStatic]
    private static byte[]? _message;

    private enum Error
    {
        Argument = 1,
        Damaged = 2,
        Memory = 3,
        Busy = 4,
        NotFound = 5,
        Io = 6,
        Unsupported = 7,
        Internal = 8,
        Cancelled = 9,
    }

    private static byte[] Message => _message ??= GC.AllocateArray<byte>(MessageLength, pinned: true);

    /// <summary>For calls that may allocate. The others catch for themselves, since a lambda would.</summary>
    public static int Run(Action call)
    {
        try
        {
            call();
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    public static int Report(Exception failure)
    {
        System.Text.Unicode.Utf8.FromUtf16(failure.Message, Message.AsSpan(..^1), out _, out int length);
        Message[length] = 0;
        return (int)(
            failure switch
            {
                ArgumentException or OverflowException => Error.Argument,
                OperationCanceledException => Error.Cancelled,
                InvalidDataException => Error.Damaged,
                OutOfMemoryException => Error.Memory,
                InvalidOperationException => Error.Busy,
                FileNotFoundException => Error.NotFound,
                IOException or UnauthorizedAccessException => Error.Io,
                NotSupportedException or DllNotFoundException => Error.Unsupported,
                _ => Error.Internal,
            }
        );
    }

    public static ref T At<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged => ref SpanOf(pointer, 1, name)[0];

    public static Span<T> SpanOf<T>(
        T* pointer,
        nuint length,
        [CallerArgumentExpression(nameof(pointer))] string name = ""
    )
        where T : unmanaged
    {
        Require(pointer, length, name);
        return length <= int.MaxValue
            ? new Span<T>(pointer, (int)length)
            : throw new ArgumentException($"The length of {name}, {length}, is beyond any that is needed.");
    }

    /// <summary>An array with a row for each cell, as wide as its length makes them. Together they may be longer than a span.</summary>
    public static PinnedRows<double> RowsOf(
        double* values,
        nuint length,
        nuint cells,
        [CallerArgumentExpression(nameof(values))] string name = ""
    ) => RowsOf(values, length, cells, checked((int)(length / Math.Max(cells, 1))), name);

    public static PinnedRows<double> RowsOf(
        double* values,
        nuint length,
        nuint cells,
        int width,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        Require(values, length, name);
        return length == (ulong)CountOf(cells) * (ulong)width
            ? new(values, width, pitch: width)
            : throw new ArgumentException(
                $"Expected {width} values of {name} for each of {cells} cells, but got {length} in all."
            );
    }

    /// <summary>A row for each cell, or one that all share.</summary>
    public static PinnedRows<double> EachOrOne(
        double* values,
        nuint length,
        nuint cells,
        int width,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        Require(values, length, name);
        return length == (nuint)width ? new(values, width, pitch: 0) : RowsOf(values, length, cells, width, name);
    }

    /// <summary><see cref="RowsOf(double*, nuint, nuint, string)"/>, as the library's batches take them.</summary>
    public static Span2D<double> TableOf(
        double* values,
        nuint length,
        nuint cells,
        [CallerArgumentExpression(nameof(values))] string name = ""
    ) => new(values, CountOf(cells), RowsOf(values, length, cells, name).Width, pitch: 0);

    public static Vector3D VectorOf(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    public static int CountOf(nuint cells) => (int)Guard.Range(cells, 0, int.MaxValue, "The number of cells");

    public static string TextOf(byte* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
    {
        Require(pointer, 1, name);
        return Marshal.PtrToStringUTF8((nint)pointer)!;
    }

    public static void Require(void* pointer, nuint length, string name)
    {
        if (pointer is null && length > 0)
        {
            throw new ArgumentException($"The pointer {name} is null.");
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_error_message")]
    public static byte* ErrorMessage() => (byte*)Unsafe.AsPointer(ref Message[0]);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_vector_bits")]
    public static int VectorBits(int* bits) => Run(() => At(bits) = VectorWidth.Bits);
}
