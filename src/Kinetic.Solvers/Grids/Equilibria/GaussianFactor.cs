using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>One axis's factor of a Maxwellian, exp(tilt·ξ − β·ξ²) with ξ = (v − centre)/scale, at unit discrete mass.</summary>
internal sealed class GaussianFactor(VelocityAxis axis)
{
    private readonly double[] _values = new double[axis.Count];

    /// <summary>The factor at each node, normalised against the axis's scaled weights.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>The logarithm of the mass before normalising.</summary>
    public double LogMass { get; private set; }

    /// <summary>The mean of ξ.</summary>
    public double Mean { get; private set; }

    /// <summary>The mean of ξ².</summary>
    public double MeanSquare { get; private set; }

    /// <summary>The variance of ξ, its covariance with ξ², and the variance of ξ².</summary>
    public (double Linear, double Mixed, double Square) Covariance { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(double centre, double scale, double tilt, double beta)
    {
        ReadOnlySpan<double> nodes = axis.Nodes;
        ReadOnlySpan<double> weights = axis.ScaledWeights;
        Span<double> values = _values;
        double inverse = 1 / scale;
        double top = double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            double xi = (nodes[i] - centre) * inverse;
            values[i] = Exponential.Log2E * (tilt - (beta * xi)) * xi;
            top = double.MaxNative(top, values[i]);
        }

        foreach (ref double value in values)
        {
            value -= top;
        }

        Elementwise.Map<FlushedExp2>(values, default, values, VectorWidth.Lanes);
        double mass = 0;
        double first = 0;
        double second = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double xi = (nodes[i] - centre) * inverse;
            double share = weights[i] * values[i];
            mass = mass + share;
            first = first + (share * xi);
            second = second + (share * xi * xi);
        }

        double normaliser = 1 / mass;
        double linear = 0;
        double mixed = 0;
        double square = 0;
        LogMass = Math.Log(mass) + (top * Exponential.Ln2);
        Mean = first * normaliser;
        MeanSquare = second * normaliser;
        for (int i = 0; i < values.Length; i++)
        {
            double xi = (nodes[i] - centre) * inverse;
            double share = weights[i] * (values[i] *= normaliser);
            double d1 = xi - Mean;
            double d2 = (xi * xi) - MeanSquare;
            linear = linear + (share * d1 * d1);
            mixed = mixed + (share * d1 * d2);
            square = square + (share * d2 * d2);
        }

        Covariance = (linear, mixed, square);
    }

    /// <summary>result[k] = the mean of v^k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Powers(Span<double> result)
    {
        result.Clear();
        ReadOnlySpan<double> nodes = axis.Nodes;
        ReadOnlySpan<double> weights = axis.ScaledWeights;
        for (int i = 0; i < nodes.Length; i++)
        {
            double term = weights[i] * _values[i];
            foreach (ref double sum in result)
            {
                sum += term;
                term *= nodes[i];
            }
        }
    }
}
