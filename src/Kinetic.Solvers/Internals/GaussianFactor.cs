using System.Runtime.CompilerServices;
using Kinetic.Simd;

namespace Kinetic.Solvers;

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
        ReadOnlySpan<double> nodes = axis.Nodes, weights = axis.ScaledWeights;
        Span<double> values = _values;
        double inverse = 1 / scale, top = double.NegativeInfinity;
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
        double mass = 0, first = 0, second = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double xi = (nodes[i] - centre) * inverse, share = weights[i] * values[i];
            (mass, first, second) = (mass + share, first + (share * xi), second + (share * xi * xi));
        }

        double normaliser = 1 / mass, linear = 0, mixed = 0, square = 0;
        (LogMass, Mean, MeanSquare) = (Math.Log(mass) + (top * Exponential.Ln2), first * normaliser, second * normaliser);
        for (int i = 0; i < values.Length; i++)
        {
            double xi = (nodes[i] - centre) * inverse, share = weights[i] * (values[i] *= normaliser);
            double d1 = xi - Mean, d2 = (xi * xi) - MeanSquare;
            (linear, mixed, square) = (linear + (share * d1 * d1), mixed + (share * d1 * d2), square + (share * d2 * d2));
        }

        Covariance = (linear, mixed, square);
    }

    /// <summary>result[k] = the mean of v^k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Powers(Span<double> result)
    {
        result.Clear();
        ReadOnlySpan<double> nodes = axis.Nodes, weights = axis.ScaledWeights;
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
