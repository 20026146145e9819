using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>
/// Turns a smooth block of integers into small ones, by differences along its axes. Overflow wraps round.
/// </summary>
internal static class Differencing
{
    public const int MostOrder = 3;
    private const int JudgedValues = 1 << 16;

    /// <summary>Takes differences for as long as they shorten the numbers, and counts them for each axis.</summary>
    public static void Apply(Span<long> values, Shape shape, Span<int> orders)
    {
        while (true)
        {
            int best = -1;
            long bestGain = 0;
            for (int axis = 0; axis < 3; axis++)
            {
                long gain = orders[axis] < MostOrder && shape[axis] > 1 ? Gain(values, shape, axis) : 0;
                if (gain > bestGain)
                {
                    best = axis;
                    bestGain = gain;
                }
            }

            if (best < 0)
            {
                return;
            }

            Subtract(values, shape, best);
            orders[best]++;
        }
    }

    /// <summary>The inverse of <see cref="Apply"/>.</summary>
    public static void Undo(Span<long> values, Shape shape, ReadOnlySpan<int> orders)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            for (int order = 0; order < orders[axis]; order++)
            {
                Accumulate(values, shape, axis);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Span<long> values, Shape shape, int axis)
    {
        int step = shape.Step(axis);
        for (int start = 0; start < values.Length; start += step * shape[axis])
        {
            Span<long> block = values.Slice(start, step * shape[axis]);
            for (int i = step; i < block.Length; i++)
            {
                block[i] += block[i - step];
            }
        }
    }

    public static int SampleStep(int length) => (length / JudgedValues) | 1;

    /// <summary>Ranks blocks of one length by about how many bits they take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long SampledCost(ReadOnlySpan<long> values)
    {
        long cost = 0;
        for (int i = 0; i < values.Length; i += SampleStep(values.Length))
        {
            cost += Cost(values[i]);
        }

        return cost;
    }

    public static ulong Magnitude(long value) => value < 0 ? (ulong)-value : (ulong)value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(Span<long> values, Shape shape, int axis)
    {
        int step = shape.Step(axis);
        for (int start = 0; start < values.Length; start += step * shape[axis])
        {
            Span<long> block = values.Slice(start, step * shape[axis]);
            for (int i = block.Length - 1; i >= step; i--)
            {
                block[i] -= block[i - step];
            }
        }
    }

    /// <summary>The bits that a difference would save, on a sample of the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Gain(ReadOnlySpan<long> values, Shape shape, int axis)
    {
        int step = shape.Step(axis);
        long gain = 0;
        for (int row = 0; row < shape.Y * shape.Z; row += SampleStep(values.Length))
        {
            bool isFirst = axis == 1 ? row % shape.Y == 0 : axis == 2 && row < shape.Y;
            for (int i = (row * shape.X) + (axis == 0 ? 1 : 0); i < (row + 1) * shape.X && !isFirst; i++)
            {
                gain += Cost(values[i]) - Cost(values[i] - values[i - step]);
            }
        }

        return gain;
    }

    /// <summary>About log₂(1 + |value|) and a constant, from the bits of a float.</summary>
    public static int Cost(long value) => BitConverter.SingleToInt32Bits(1 + Math.Abs((float)value)) >> 16;
}
