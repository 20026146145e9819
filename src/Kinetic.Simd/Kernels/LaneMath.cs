using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>Small functions of a register, for kernels to inline.</summary>
internal static unsafe class LaneMath
{
    private const double Whole = 4503599627370496;

    /// <summary>ln x for a positive, normal x, to within 1e-12.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // x = m·2^k with m from √½ to √2, and ln m = 2·atanh s.
        T k = T.ShiftOutExponent(x * T.Splat(1.4142135623730951)) - T.Splat(Whole + 1023);
        T m = x * T.ShiftIntoExponent(T.Splat(Whole + 1023) - k);
        T s = (m - T.Splat(1)) / (m + T.Splat(1));
        T s2 = s * s;
        T series = T.MulAdd(s2, T.Splat(2.0 / 13), T.Splat(2.0 / 11));
        series = T.MulAdd(series, s2, T.Splat(2.0 / 9));
        series = T.MulAdd(series, s2, T.Splat(2.0 / 7));
        series = T.MulAdd(series, s2, T.Splat(2.0 / 5));
        series = T.MulAdd(series, s2, T.Splat(2.0 / 3));
        series = T.MulAdd(series, s2, T.Splat(2));
        return T.MulAdd(k, T.Splat(Exponential.Ln2), series * s);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Abs<T>(T x)
        where T : unmanaged, ILanes<T> => T.Max(x, default(T) - x);

    /// <summary>The greatest lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double Largest<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        double* lanes = (double*)&x;
        double largest = lanes[0];
        for (int i = 1; i < T.Count; i++)
        {
            largest = double.MaxNative(largest, lanes[i]);
        }

        return largest;
    }
}
