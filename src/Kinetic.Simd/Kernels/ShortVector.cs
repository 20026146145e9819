using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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

    /// <summary>Adds the square of each value to its own sum, and returns the sum of those squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddSquares(ReadOnlySpan<double> x, Span<double> sums)
    {
        ReadOnlySpan<Vector256<double>> wide = MemoryMarshal.Cast<double, Vector256<double>>(x);
        Span<Vector256<double>> wideSums = MemoryMarshal.Cast<double, Vector256<double>>(sums)[..wide.Length];
        Vector256<double> squares = default;
        for (int i = 0; i < wide.Length; i++)
        {
            wideSums[i] += wide[i] * wide[i];
            squares += wide[i] * wide[i];
        }

        double total = Vector256.Sum(squares);
        for (int i = 4 * wide.Length; i < x.Length; i++)
        {
            sums[i] += x[i] * x[i];
            total += x[i] * x[i];
        }

        return total;
    }

    /// <summary>Whether any value is at least a limit in size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Reaches(ReadOnlySpan<double> x, double limit)
    {
        Vector256<double> peaks = default;
        foreach (Vector256<double> values in MemoryMarshal.Cast<double, Vector256<double>>(x))
        {
            peaks = Vector256.MaxNative(peaks, Vector256.Abs(values));
        }

        bool reaches = Vector256.GreaterThanOrEqualAny(peaks, Vector256.Create(limit));
        foreach (double value in x[(x.Length & -4)..])
        {
            reaches |= Math.Abs(value) >= limit;
        }

        return reaches;
    }

    /// <summary>result = y + factor·x.</summary>
    public static void Combine(ReadOnlySpan<double> y, double factor, ReadOnlySpan<double> x, Span<double> result)
    {
        y.CopyTo(result);
        AddScaled(factor, x, result);
    }

    /// <summary>result = x·factor·y, for at least four values in separate spans. False if any is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryMultiply(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> y, Span<double> result)
    {
        Vector256<double> poison = default;
        for (int start = 0; start < x.Length; start += 4)
        {
            int i = Math.Min(start, x.Length - 4);
            Vector256<double> product = Vector256.Create(x[i..]) * factor * Vector256.Create(y[i..]);
            product.CopyTo(result[i..]);
            poison |= product - product;
        }

        return poison == Vector256<double>.Zero;
    }

    /// <summary>Copies at least four values. False if any is NaN, or is beyond a limit in size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryCopy(ReadOnlySpan<double> x, double limit, Span<double> copy)
    {
        Vector256<double> within = Vector256<double>.AllBitsSet;
        int last = x[4..].Length;
        fixed (
            double* from = x,
                to = copy[..x.Length]
        )
        {
            for (int start = 0; start < x.Length; start += 4)
            {
                Vector256<double> values = Vector256.Load(from + Math.Min(start, last));
                values.Store(to + Math.Min(start, last));
                within &= Vector256.LessThan(Vector256.Abs(values), Vector256.Create(limit));
            }
        }

        return within.ExtractMostSignificantBits() == 0b1111;
    }

    /// <summary>Adds up the first values of some rows that follow each other. The sums may be the first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumRows(ReadOnlySpan<double> rows, int width, Span<double> sums)
    {
        fixed (
            double* first = rows,
                to = sums[..Math.Min(sums.Length, width)]
        )
        {
            double* end = first + rows.Length;
            int i = 0;
            for (; i + 2 <= sums.Length; i += 2)
            {
                Vector128<double> sum = Vector128.Load(first + i);
                for (double* entry = first + width + i; entry < end; entry += width)
                {
                    sum += Vector128.Load(entry);
                }

                sum.Store(to + i);
            }

            for (double* entry = first + i; i < sums.Length && entry < end; entry += width)
            {
                to[i] = entry == first + i ? *entry : to[i] + *entry;
            }
        }
    }

    /// <summary>Copies the values at some positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<double> values, int[] positions, Span<double> result)
    {
        result = result[..positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            result[i] = values[positions[i]];
        }
    }

    /// <summary>Whether all of at least four values are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsFinite(ReadOnlySpan<double> x)
    {
        Vector256<double> poison = default;
        for (int start = 0; start < x.Length; start += 4)
        {
            Vector256<double> values = Vector256.Create(x[Math.Min(start, x.Length - 4)..]);
            poison |= values - values;
        }

        return poison == Vector256<double>.Zero;
    }
}
