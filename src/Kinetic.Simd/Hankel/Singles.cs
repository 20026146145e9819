using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Kinetic.Simd.Hankel;

/// <summary>Doubles to floats, for tables that are stored.</summary>
internal static class Singles
{
    /// <summary>The relative rounding of a float.</summary>
    public const double Rounding = 6e-8;

    // Products of two values below this could be subnormal, which is slow.
    private const float Negligible = 1e-13f;

    /// <summary>Narrows eight values, with the negligible ones flushed to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Narrow(Vector256<double> lower, Vector256<double> upper)
    {
        Vector256<float> narrow = Vector256.Narrow(lower, upper);
        return Vector256.AndNot(narrow, Vector256.LessThan(Vector256.Abs(narrow), Vector256.Create(Negligible)));
    }

    /// <summary>A cast for use in a loop. On x86 a plain one keeps the rest of its register, and so waits for the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Narrow(double value)
    {
        Vector128<double> wide = Vector128.Create(value);
        return Sse2.IsSupported ? Sse2.ConvertToVector128Single(wide).ToScalar() : (float)value;
    }

    /// <inheritdoc cref="Narrow(double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen(float value) => Vector128.WidenLower(Vector128.Create(value)).ToScalar();

    /// <summary>singles = values/scales − origin, over the length of at least four values.</summary>
    /// <returns>The largest of those in magnitude, over the largest value of the origin.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Departure(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> scales,
        ReadOnlySpan<double> origin,
        Span<float> singles
    )
    {
        Vector256<double> moved = default;
        Vector256<double> size = default;
        for (int start = 0; start < values.Length; start += 4)
        {
            int i = Math.Min(start, values.Length - 4);
            Vector256<double> from = Vector256.Create(origin[i..]);
            Vector256<double> difference = (Vector256.Create(values[i..]) / Vector256.Create(scales[i..])) - from;

            // Adding 1 drops what is below round-off, whose products would be subnormal.
            difference = difference + Vector256<double>.One - Vector256<double>.One;
            Vector128.Narrow(difference.GetLower(), difference.GetUpper()).CopyTo(singles[i..]);
            moved = Vector256.MaxNative(moved, Vector256.Abs(difference));
            size = Vector256.MaxNative(size, from);
        }

        return Largest(moved) / Largest(size);
    }

    /// <summary>singles = factor·values, for a multiple of eight values. False if any is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryNarrow(ReadOnlySpan<double> values, double factor, Span<float> singles)
    {
        ReadOnlySpan<Vector256<double>> wide = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Span<Vector256<float>> narrow = MemoryMarshal.Cast<float, Vector256<float>>(singles[..values.Length]);
        Vector256<float> poison = default;
        for (int i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Narrow(wide[2 * i] * factor, wide[(2 * i) + 1] * factor);
            poison |= narrow[i] - narrow[i];
        }

        return poison == Vector256<float>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Largest(Vector256<double> values)
    {
        Vector128<double> pair = Vector128.MaxNative(values.GetLower(), values.GetUpper());
        return double.MaxNative(pair[0], pair[1]);
    }
}
