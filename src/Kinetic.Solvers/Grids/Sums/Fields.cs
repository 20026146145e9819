using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Grids.Sums;

/// <summary>The range of a field's values.</summary>
internal readonly record struct FieldRange(double Least, double Most, bool IsFinite)
{
    // Negative values within this share of the peak are noise.
    private const double NoiseShare = 1e-8;

    public double Peak => Math.Max(Most, -Least);

    /// <summary>Whether the negative values are more than noise.</summary>
    public bool IsSigned => -Least > NoiseShare * Most;
}

/// <summary>Helpers for arrays with one value per node.</summary>
internal static class Fields
{
    /// <summary>
    /// A work array whose pages are not touched until it is used. Its padding lets vector loops run without a tail.
    /// </summary>
    public static AlignedBuffer NewField(this VelocityGrid grid, int spare = 0) =>
        new(AlignedBuffer.Pad(grid.Count) + spare, cleared: false);

    public static Span<Vector<double>> Vectors(this AlignedBuffer field) =>
        MemoryMarshal.Cast<double, Vector<double>>(field.Span);

    /// <summary>
    /// The power of two that brings a magnitude near 1, so that its square is safe. Scaling by it is exact.
    /// </summary>
    public static double Normaliser(double peak) =>
        peak > 0 && double.IsFinite(peak) ? Math.ScaleB(1, Math.Clamp(-Math.ILogB(peak), -1022, 1022)) : 1;

    /// <summary>The least and greatest of the values and 0, and whether all are finite, in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FieldRange Survey(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> low = default;
        Vector<double> high = default;
        Vector<double> poison = default;
        foreach (Vector<double> value in wide)
        {
            low = Vector.MinNative(low, value);
            high = Vector.MaxNative(high, value);
            poison |= value - value;
        }

        double least = 0;
        double most = 0;
        bool finite = poison == Vector<double>.Zero;
        for (int i = 0; i < Vector<double>.Count; i++)
        {
            least = Math.Min(least, low[i]);
            most = Math.Max(most, high[i]);
        }

        foreach (double value in values[(wide.Length * Vector<double>.Count)..])
        {
            least = Math.Min(least, value);
            most = Math.Max(most, value);
            finite = finite && double.IsFinite(value);
        }

        return new FieldRange(least, most, finite);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountNonzero(ReadOnlySpan<double> values)
    {
        int count = 0;
        foreach (double value in values)
        {
            count += value != 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>−Σ Δv·f·ln f of a non-negative field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Entropy(VelocityGrid grid, ReadOnlySpan<double> f)
    {
        ReadOnlySpan<double> x = grid.X.Weights;
        double entropy = 0;
        foreach (double z in grid.Z.Weights)
        {
            foreach (double y in grid.Y.Weights)
            {
                double row = 0;
                for (int i = 0; i < x.Length; i++)
                {
                    row += f[i] > 0 ? x[i] * f[i] * Math.Log(f[i]) : 0;
                }

                entropy -= row * y * z;
                f = f[x.Length..];
            }
        }

        return entropy;
    }

    /// <summary>destination = factor·source. They may be the same span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<double> source, double factor, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int i = 0; i < wide.Length; i++)
        {
            result[i] = wide[i] * factor;
        }

        for (int i = wide.Length * Vector<double>.Count; i < source.Length; i++)
        {
            destination[i] = source[i] * factor;
        }
    }

    /// <summary>f = keep·f + factor·source. If it keeps nothing, f is not read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Blend(double keep, Span<double> f, double factor, ReadOnlySpan<double> source)
    {
        if (keep == 0)
        {
            Scale(source, factor, f);
            return;
        }

        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(f);
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(source)[..result.Length];
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Vector.MultiplyAddEstimate(result[i], new Vector<double>(keep), wide[i] * factor);
        }

        for (int i = result.Length * Vector<double>.Count; i < f.Length; i++)
        {
            f[i] = (keep * f[i]) + (factor * source[i]);
        }
    }

    /// <summary>f(ix, iy, iz) = factor·x[ix]·y[iy]·z[iz].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OuterProduct(
        double factor,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> z,
        Span<double> f
    )
    {
        // Rows are short, so one plane is built from them, in the last plane's place, and the others are copies of it.
        int size = x.Length * y.Length;
        Span<double> plane = f.Slice((z.Length - 1) * size, size);
        for (int row = 0; row < y.Length; row++)
        {
            Scale(x, y[row], plane[(row * x.Length)..]);
        }

        for (int i = 0; i < z.Length; i++)
        {
            Scale(plane, factor * z[i], f[(i * size)..]);
        }
    }
}
