using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>
/// Predicts each integer of a block from 18 earlier neighbours, with weights fitted by least squares. Differences
/// multiply the noise of rounding, and so many neighbours average it away.
/// </summary>
internal sealed class Stencil
{
    // It keeps the normal equations definite where neighbours repeat each other.
    private const double Ridge = 1e-12;

    private const int Size = 18;
    private const int FractionBits = 12;
    private const int FittedValues = 1 << 15;

    private readonly CholeskySolver _solver = new(Size, Lapack.Managed);
    private readonly double[] _gram = new double[Size * Size];
    private readonly double[] _fit = new double[Size];
    private readonly int[] _distances = new int[Size];
    private readonly long[] _weights = new long[Size];

    // How far back each neighbour is along x, y and z. Rows and planes run on into the next.
    private static ReadOnlySpan<sbyte> BackX => [1, 2, -1, 0, 1, 0, -1, 0, 1, -1, 0, 1, -1, 0, 1, 0, -2, 2];

    private static ReadOnlySpan<sbyte> BackY => [0, 0, 1, 1, 1, 2, -1, -1, -1, 0, 0, 0, 1, 1, 1, 0, 1, 1];

    private static ReadOnlySpan<sbyte> BackZ => [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 0, 0];

    /// <summary>Smaller blocks would not repay the weights.</summary>
    public static bool Suits(Shape shape) => shape.Count >= 4096 && shape.X > 2 && shape.Y > 2;

    /// <summary>
    /// Fits the weights, and returns the <see cref="Differencing.SampledCost"/> of what they would leave.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Fit(ReadOnlySpan<long> values, Shape shape)
    {
        Place(shape);
        Array.Clear(_gram);
        Array.Clear(_fit);
        Span<double> neighbours = stackalloc double[Size];
        for (int i = 0; i < values.Length; i += (values.Length / FittedValues) | 1)
        {
            if (values[i] == 0)
            {
                continue;
            }

            for (int k = 0; k < Size; k++)
            {
                neighbours[k] = i >= _distances[k] ? values[i - _distances[k]] : 0;
            }

            ShortVector.AddScaled(values[i], neighbours, _fit);
            for (int k = 0; k < Size; k++)
            {
                ShortVector.AddScaled(neighbours[k], neighbours, _gram.AsSpan(k * Size, Size));
            }
        }

        for (int k = 0; k < Size; k++)
        {
            _gram[k * (Size + 1)] = 1 + (_gram[k * (Size + 1)] * (1 + Ridge));
        }

        if (!_solver.TryFactorise(_gram))
        {
            return long.MaxValue;
        }

        _solver.Solve(_fit);
        for (int k = 0; k < Size; k++)
        {
            _weights[k] = (long)
                Math.Clamp(Math.Round(Math.ScaleB(_fit[k], FractionBits)), short.MinValue, short.MaxValue);
        }

        long cost = 0;
        for (int i = 0; i < values.Length; i += Differencing.SampleStep(values.Length))
        {
            cost += Differencing.Cost(values[i] - Predict(values, i));
        }

        return cost;
    }

    public void Code<T>(ref T coder, Shape shape)
        where T : struct, ICoder, allows ref struct
    {
        Place(shape);
        foreach (ref long weight in _weights.AsSpan())
        {
            weight = (short)coder.Bits((ulong)weight, 16);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(Span<long> values)
    {
        for (int i = values.Length - 1; i >= 0; i--)
        {
            values[i] -= Predict(values, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<long> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += Predict(values, i);
        }
    }

    private void Place(Shape shape)
    {
        for (int k = 0; k < Size; k++)
        {
            _distances[k] = BackX[k] + (shape.X * (BackY[k] + (shape.Y * BackZ[k])));
        }
    }

    // Most of a cell is zeros, where the sum is not worth taking.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Predict(ReadOnlySpan<long> values, int i)
    {
        if (i == 0 || values[i - 1] == 0)
        {
            return 0;
        }

        long sum = 1 << (FractionBits - 1);
        for (int k = 0; k < Size; k++)
        {
            sum += i >= _distances[k] ? _weights[k] * values[i - _distances[k]] : 0;
        }

        return Math.Max(sum >> FractionBits, 0);
    }
}
