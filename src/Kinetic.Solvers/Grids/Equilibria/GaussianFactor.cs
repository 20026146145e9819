using System.Numerics;
using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// One axis's factor of a Maxwellian, exp(tilt·ξ − β·ξ²) with ξ = (v − centre)/scale, at unit discrete mass.
/// </summary>
internal sealed unsafe class GaussianFactor
{
    private readonly int _count;
    private readonly AlignedBuffer _nodes;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _values;

    public GaussianFactor(VelocityAxis axis)
    {
        // The padding repeats the last node with no weight, so that no loop has a tail.
        _count = axis.Count;
        _nodes = new AlignedBuffer(AlignedBuffer.Pad(_count));
        _weights = new AlignedBuffer(_nodes.Length);
        _values = new AlignedBuffer(_nodes.Length);
        _nodes.Span.Fill(axis.Nodes[^1]);
        axis.Nodes.CopyTo(_nodes.Span);
        axis.ScaledWeights.CopyTo(_weights.Span);
    }

    /// <summary>The factor at each node, normalised against the axis's scaled weights.</summary>
    public ReadOnlySpan<double> Values => _values.Span[.._count];

    /// <summary>The logarithm of the mass before normalising.</summary>
    public double LogMass { get; private set; }

    /// <summary>The mean of ξ.</summary>
    public double Mean { get; private set; }

    /// <summary>The mean of ξ².</summary>
    public double MeanSquare { get; private set; }

    /// <summary>The variance of ξ, its covariance with ξ², and the variance of ξ².</summary>
    public (double Linear, double Mixed, double Square) Covariance { get; private set; }

    public void Set(double centre, double scale, double tilt, double beta)
    {
        switch (VectorWidth.Lanes)
        {
            case 8:
                Set<Lanes512>(centre, scale, tilt, beta);
                break;
            case 4:
                Set<Lanes256>(centre, scale, tilt, beta);
                break;
            case 2:
                Set<Lanes128>(centre, scale, tilt, beta);
                break;
            default:
                Set<Lanes64>(centre, scale, tilt, beta);
                break;
        }
    }

    /// <summary>
    /// result[k] = the mean of ((v − centre)/scale)^k. On a side of +1 or −1, it is the flux of that where v has that sign.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Powers(Span<double> result, int side, double centre = 0, double scale = 1)
    {
        Span<Vector<double>> sums = stackalloc Vector<double>[result.Length];
        Span<Vector<double>> nodes = _nodes.Vectors();
        Span<Vector<double>> weights = _weights.Vectors();
        Span<Vector<double>> values = _values.Vectors();
        for (int i = 0; i < nodes.Length; i++)
        {
            Vector<double> term = weights[i] * values[i];
            if (side != 0)
            {
                term *= side * Vector.Max(side * nodes[i], Vector<double>.Zero);
            }

            Vector<double> xi = (nodes[i] - new Vector<double>(centre)) * (1 / scale);
            foreach (ref Vector<double> sum in sums)
            {
                sum += term;
                term *= xi;
            }
        }

        for (int k = 0; k < result.Length; k++)
        {
            result[k] = Vector.Sum(sums[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set<T>(double centre, double scale, double tilt, double beta)
        where T : unmanaged, ILanes<T>
    {
        double* nodes = _nodes.Pointer;
        double* weights = _weights.Pointer;
        double* values = _values.Pointer;
        nint length = _nodes.Length;
        T middle = T.Splat(centre);
        T inverse = T.Splat(1 / scale);
        T highest = T.Splat(double.NegativeInfinity);
        for (nint i = 0; i < length; i += T.Count)
        {
            T xi = (T.Load(nodes + i) - middle) * inverse;
            T exponent = T.Splat(Exponential.Log2E) * T.MulAdd(T.Splat(-beta), xi, T.Splat(tilt)) * xi;
            T.Store(values + i, exponent);
            highest = T.Max(highest, exponent);
        }

        double top = LaneMath.Largest(highest);
        T masses = default;
        T first = default;
        T second = default;
        for (nint i = 0; i < length; i += T.Count)
        {
            T xi = (T.Load(nodes + i) - middle) * inverse;
            T value = FlushedExp2.Apply(T.Load(values + i) - T.Splat(top), xi);
            T share = T.Load(weights + i) * value;
            T.Store(values + i, value);
            masses += share;
            first = T.MulAdd(share, xi, first);
            second = T.MulAdd(share * xi, xi, second);
        }

        double mass = T.Sum(masses);
        double normaliser = 1 / mass;
        Mean = T.Sum(first) * normaliser;
        MeanSquare = T.Sum(second) * normaliser;
        T linear = default;
        T mixed = default;
        T square = default;
        for (nint i = 0; i < length; i += T.Count)
        {
            T xi = (T.Load(nodes + i) - middle) * inverse;
            T value = T.Load(values + i) * T.Splat(normaliser);
            T share = T.Load(weights + i) * value;
            T d1 = xi - T.Splat(Mean);
            T d2 = (xi * xi) - T.Splat(MeanSquare);
            T.Store(values + i, value);
            linear = T.MulAdd(share * d1, d1, linear);
            mixed = T.MulAdd(share * d1, d2, mixed);
            square = T.MulAdd(share * d2, d2, square);
        }

        Covariance = (T.Sum(linear), T.Sum(mixed), T.Sum(square));
        LogMass = Math.Log(mass) + (top * Exponential.Ln2);
    }
}
