using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.Simd.Pieces;

/// <summary>Registers of doubles in memory, seen one lane at a time. The caller keeps lanes and rows in range.</summary>
internal readonly unsafe struct LaneRows(double* first, nint lanes)
{
    private double* First => first;

    public ref double this[int row, int lane] => ref first[(row * lanes) + lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int lane, ReadOnlySpan<double> values) =>
        Copy(ref MemoryMarshal.GetReference(values), 1, ref first[lane], lanes, values.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int lane, Span<double> values) =>
        Copy(ref first[lane], lanes, ref MemoryMarshal.GetReference(values), 1, values.Length);

    /// <summary>Reads a part of these rows from others, and what is left of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Split(int lane, LaneRows parts, Span<double> part, Span<double> rest)
    {
        double* whole = first + lane;
        double* taken = parts.First + lane;
        rest = rest[..part.Length];
        for (int row = 0; row < part.Length; row++, whole += lanes, taken += lanes)
        {
            part[row] = *taken;
            rest[row] = *whole - *taken;
        }
    }

    /// <summary>Reads some rows, in any order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(int lane, int[] rows, Span<double> values)
    {
        double* column = first + lane;
        int shift = (int)nint.Log2(lanes);
        ref double value = ref MemoryMarshal.GetReference(values[..rows.Length]);
        ref int row = ref MemoryMarshal.GetArrayDataReference(rows);
        nint i = 0;
        for (; i + 4 <= rows.Length; i += 4)
        {
            Unsafe.Add(ref value, i) = column[(uint)Unsafe.Add(ref row, i) << shift];
            Unsafe.Add(ref value, i + 1) = column[(uint)Unsafe.Add(ref row, i + 1) << shift];
            Unsafe.Add(ref value, i + 2) = column[(uint)Unsafe.Add(ref row, i + 2) << shift];
            Unsafe.Add(ref value, i + 3) = column[(uint)Unsafe.Add(ref row, i + 3) << shift];
        }

        for (; i < rows.Length; i++)
        {
            Unsafe.Add(ref value, i) = column[(uint)Unsafe.Add(ref row, i) << shift];
        }
    }

    // Unrolled, since the loop's own work would take longer than a move.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ref double from, nint fromStep, ref double to, nint toStep, nint count)
    {
        nint source = 0;
        nint destination = 0;
        for (; count >= 4; count -= 4, source += 4 * fromStep, destination += 4 * toStep)
        {
            Unsafe.Add(ref to, destination) = Unsafe.Add(ref from, source);
            Unsafe.Add(ref to, destination + toStep) = Unsafe.Add(ref from, source + fromStep);
            Unsafe.Add(ref to, destination + (2 * toStep)) = Unsafe.Add(ref from, source + (2 * fromStep));
            Unsafe.Add(ref to, destination + (3 * toStep)) = Unsafe.Add(ref from, source + (3 * fromStep));
        }

        for (; count > 0; count--, source += fromStep, destination += toStep)
        {
            Unsafe.Add(ref to, destination) = Unsafe.Add(ref from, source);
        }
    }
}
