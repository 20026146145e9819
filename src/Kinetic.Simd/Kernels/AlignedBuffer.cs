using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.Simd.Kernels;

/// <summary>Doubles on a cache-line boundary. They live on the pinned heap, so their owner needs no Dispose.</summary>
internal readonly unsafe struct AlignedBuffer
{
    private const int Line = 8;

    private readonly double[] _array;
    private readonly int _start;

    /// <param name="length">The number of doubles.</param>
    /// <param name="cleared">
    /// False leaves the pages untouched, so a buffer that is seldom needed costs no memory.
    /// </param>
    public AlignedBuffer(long length, bool cleared = true)
    {
        Length = checked((int)length);
        _array = cleared
            ? GC.AllocateArray<double>(Length + Line, pinned: true)
            : GC.AllocateUninitializedArray<double>(Length + Line, pinned: true);
        _start = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & ((Line * sizeof(double)) - 1)) / sizeof(double);
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref GetPinnableReference(), Length);
    }

    /// <summary>Valid for as long as the buffer is reachable.</summary>
    public double* Pointer => (double*)Unsafe.AsPointer(ref GetPinnableReference());

    /// <summary>The buffer as rows of some width, valid for as long as it is reachable.</summary>
    public PinnedRows<double> Rows(int width, int? pitch = null) => new(Pointer, width, pitch ?? width);

    /// <summary>Rounds a length up to whole cache lines, which are whole registers at every width.</summary>
    public static int Pad(int length) => (length + Line - 1) & -Line;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double GetPinnableReference() => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_array), _start);
}
