using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>Turns exceptions into the codes and messages of kinetic.h, and checks pointers.</summary>
internal static unsafe class Boundary
{
    private const int MessageLength = 2048;

    [ThreadStatic]
    private static byte[]? _message;

    private static byte[] Message => _message ??= GC.AllocateArray<byte>(MessageLength, pinned: true);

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

    public static ref T At<T>(T* pointer, string name)
        where T : unmanaged => ref SpanOf(pointer, 1, name)[0];

    public static Span<T> SpanOf<T>(T* pointer, nuint length, string name)
        where T : unmanaged => new Values<T>(pointer, length, name).Span;

    public static string TextOf(byte* pointer, string name) =>
        Marshal.PtrToStringUTF8((nint)new Values<byte>(pointer, 1, name).Pointer)!;

    public static int CountOf(nuint cells) => (int)Guard.Range(cells, 0, int.MaxValue, "The number of cells");

    [UnmanagedCallersOnly(EntryPoint = "kinetic_error_message")]
    public static byte* ErrorMessage() => (byte*)Unsafe.AsPointer(ref Message[0]);
}
