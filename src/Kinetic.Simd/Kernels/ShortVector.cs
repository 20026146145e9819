using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>
/// Arithmetic on vectors of a few dozen moments, where a general library's dispatch costs more than the work.
/// </summary>
internal static unsafe class ShortVector
{
    /// <summary>Σ x·y over the length of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (
            double* first = x,
                second = y[..x.Length]
        )
        {
            return VectorWidth.Lanes >= 4
                ? Level1<Lanes256>.Dot(first, second, x.Length)
                : Level1<Lanes128>.Dot(first, second, x.Length);
        }
    }

    /// <summary>y += factor·x over the length of y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (
            double* first = x[..y.Length],
                second = y
        )
        {
            if (VectorWidth.Lanes >= 4)
            {
                Level1<Lanes256>.AddScaled(factor, first, second, y.Length);
            }
            else
            {
                Level1<Lanes128>.AddScaled(factor, first, second, y.Length);
            }
        }
    }

    /// <summary>result = y + factor·x.</summary>
    public static void Combine(ReadOnlySpan<double> y, double factor, ReadOnlySpan<double> x, Span<double> result)
    {
        y.CopyTo(result);
        AddScaled(factor, x, result);
    }
}
