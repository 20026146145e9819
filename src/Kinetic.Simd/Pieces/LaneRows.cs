using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.Simd.Pieces;

/// <summary>Registers of doubles in memory, seen one lane at a time. The caller keeps lanes and rows in range.</summary>
internal readonly unsafe struct LaneRows(double* first, nint lanes)
{
    public ref double this[int row, int lane] => ref first[(row * lanes) + lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int lane, ReadOnlySpan<double> values)
    {
        double* entry = first + lane;
        foreach (double value in values)
        {
            *entry = value;
            entry += lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int lane, Span<double> values)
    {
        double* entry = first + lane;
        foreach (ref double value in values)
        {
            value = *entry;
            entry += lanes;
        }
    }

    /// <summary>Reads some rows, in any order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(int lane, int[] rows, Span<double> values)
    {
        double* column = first + lane;
        ref double value = ref MemoryMarshal.GetReference(values[..rows.Length]);
        for (int i = 0; i < rows.Length; i++)
        {
            Unsafe.Add(ref value, i) = column[rows[i] * lanes];
        }
    }
}
