using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>Passes over the values of a box, whose peak is near 1.</summary>
internal static class BoxFields
{
    /// <summary>Scales the values, and then squares those that are positive. The others become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SquarePositive(Span<double> values, double factor = 1)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref Vector<double> value in wide)
        {
            Vector<double> scaled = value * factor;
            value = scaled * Vector.MaxNative(scaled, Vector<double>.Zero);
        }

        foreach (ref double value in values[(wide.Length * Vector<double>.Count)..])
        {
            value = value * factor * Math.Max(value * factor, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RootOfPositive(ReadOnlySpan<double> values, Span<double> roots)
    {
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> wideRoots = MemoryMarshal.Cast<double, Vector<double>>(roots);
        for (int i = 0; i < wide.Length; i++)
        {
            wideRoots[i] = Vector.SquareRoot(Vector.MaxNative(wide[i], Vector<double>.Zero));
        }

        for (int i = wide.Length * Vector<double>.Count; i < values.Length; i++)
        {
            roots[i] = Math.Sqrt(Math.Max(values[i], 0));
        }
    }

    /// <summary>Multiplies each value by the fourth root of another's magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Damp(Span<double> values, ReadOnlySpan<double> by)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> wideBy = MemoryMarshal.Cast<double, Vector<double>>(by);
        for (int i = 0; i < wide.Length; i++)
        {
            wide[i] *= Vector.SquareRoot(Vector.SquareRoot(Vector.Abs(wideBy[i])));
        }

        for (int i = wide.Length * Vector<double>.Count; i < values.Length; i++)
        {
            values[i] *= Math.Sqrt(Math.Sqrt(Math.Abs(by[i])));
        }
    }

    /// <summary>The relative L2 error, and the share of the nodes above a level that have become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Error, double Lost) Compare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> truth,
        double level
    )
    {
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> wideTruth = MemoryMarshal.Cast<double, Vector<double>>(truth);
        Vector<double> misses = default;
        Vector<double> sizes = default;
        Vector<long> above = default;
        Vector<long> zeroed = default;
        for (int i = 0; i < wide.Length; i++)
        {
            Vector<double> difference = wide[i] - wideTruth[i];
            Vector<long> isAbove = Vector.GreaterThan(wideTruth[i], new Vector<double>(level));
            misses += difference * difference;
            sizes += wideTruth[i] * wideTruth[i];
            above -= isAbove;
            zeroed -= isAbove & Vector.Equals(wide[i], Vector<double>.Zero);
        }

        double miss = Vector.Sum(misses);
        double size = Vector.Sum(sizes);
        double counted = Vector.Sum(above);
        double lost = Vector.Sum(zeroed);
        for (int i = wide.Length * Vector<double>.Count; i < values.Length; i++)
        {
            miss += (values[i] - truth[i]) * (values[i] - truth[i]);
            size += truth[i] * truth[i];
            counted += truth[i] > level ? 1 : 0;
            lost += truth[i] > level && values[i] == 0 ? 1 : 0;
        }

        return (Math.Sqrt(miss / size), lost / Math.Max(counted, 1));
    }

    /// <summary>Moves on to the next node whose squared error is at least some size. False if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryFindMiss(ReadOnlySpan<double> values, ReadOnlySpan<double> truth, double least, ref int node)
    {
        int i = node + 1;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> misses = new Vector<double>(truth[i..]) - new Vector<double>(values[i..]);
            if (Vector.GreaterThanOrEqualAny(misses * misses, new Vector<double>(least)))
            {
                break;
            }
        }

        while (i < values.Length && !((truth[i] - values[i]) * (truth[i] - values[i]) >= least))
        {
            i++;
        }

        node = i;
        return i < values.Length;
    }

    /// <summary>The largest relative error above a floor, or relative excess over the floor below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double WorstNode(ReadOnlySpan<double> values, ReadOnlySpan<double> truth, double floor)
    {
        double worst = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double size = Math.Abs(truth[i]);
            double miss = size > floor ? Math.Abs(values[i] - truth[i]) : Math.Abs(values[i]) - floor;
            if (!(miss <= worst * Math.Max(size, floor)))
            {
                worst = miss / Math.Max(size, floor);
            }
        }

        return worst;
    }

    /// <summary>Whether every node whose truth is at or below a floor is so still. A floor of 0 is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool KeepsFloor(ReadOnlySpan<double> values, ReadOnlySpan<double> truth, double floor)
    {
        // The truth was scaled with a rounding, and a decoder on other hardware has its own.
        (double below, double most) = (floor / L2Promise.Margin, floor * L2Promise.Margin);
        for (int i = 0; i < values.Length && floor > 0; i++)
        {
            if (truth[i] <= below && values[i] > most)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The least magnitude above a floor, or +∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LeastAbove(ReadOnlySpan<double> values, double floor)
    {
        double least = double.PositiveInfinity;
        foreach (double value in values)
        {
            least = Math.Abs(value) > floor ? double.MinNative(least, Math.Abs(value)) : least;
        }

        return least;
    }
}
