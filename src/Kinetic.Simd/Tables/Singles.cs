using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Kinetic.Simd.Tables;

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
}
