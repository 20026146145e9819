using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// Functions of one coordinate, tabulated node by node. Each has a degree, and the degrees never fall.
/// </summary>
internal sealed class AxisBasis
{
    private readonly int[] _degrees;

    public AxisBasis(int nodes, int[] degrees)
    {
        _degrees = degrees;
        Nodes = nodes;
        Stride = AlignedBuffer.Pad(degrees.Length);
        Values = new AlignedBuffer((long)Stride * nodes);
    }

    public int Nodes { get; }

    public int Count => _degrees.Length;

    /// <summary>The distance between two nodes in <see cref="Values"/>.</summary>
    public int Stride { get; }

    public AlignedBuffer Values { get; }

    public ref double this[int node, int function] => ref Values.Span[(node * Stride) + function];

    /// <summary>A table with one function of each degree from 0 to <paramref name="degree"/>.</summary>
    public static AxisBasis OfDegree(int nodes, int degree) => new(nodes, [.. Enumerable.Range(0, degree + 1)]);

    public int DegreeOf(int function) => _degrees[function];

    public int CountUpTo(int degree) => _degrees.Count(d => d <= degree);

    /// <summary>Makes function k equal to weight·((x − centre)/scale)^k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetPowers(ReadOnlySpan<double> x, double centre, double scale, ReadOnlySpan<double> weights)
    {
        double inverse = 1 / scale;
        for (int i = 0; i < x.Length; i++)
        {
            double standard = (x[i] - centre) * inverse;
            double power = weights[i];
            foreach (ref double value in Values.Span.Slice(i * Stride, Count))
            {
                value = power;
                power *= standard;
            }
        }
    }
}
