using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>A gas in a 1-D flow. Its heat flux is ½·∫c·|c|²·f.</summary>
internal readonly record struct Bulk(double Density, double Velocity, double Temperature, double HeatFlux = 0);

/// <summary>
/// One gas of a reduced DVM along vx. A cell has a field of mass, one of |v|² across the flow, and any that the gas carries.
/// </summary>
internal sealed class ReducedGas(VelocityAxis axis)
{
    private readonly Maxwellian _maxwellian = new(new VelocityGrid(axis));
    private readonly double[] _equilibrium = new double[axis.Count];
    private readonly double[] _moments = new double[Moments.Count(2)];

    public int Nodes => axis.Count;

    /// <summary>∫(v − u)^power·field.</summary>
    public double Moment(ReadOnlySpan<double> field, int power, double about = 0)
    {
        double sum = 0;
        for (int i = 0; i < Nodes; i++)
        {
            double term = axis.Weights[i] * field[i];
            for (int k = 0; k < power; k++)
            {
                term *= axis.Nodes[i] - about;
            }

            sum += term;
        }

        return sum;
    }

    public Bulk BulkOf(ReadOnlySpan<double> f)
    {
        double n = Moment(f, 0);
        double u = Moment(f, 1) / n;
        double energy = Moment(f, 2, u) + Moment(f[Nodes..], 0);
        return new(n, u, energy / (3 * n), (Moment(f, 3, u) + Moment(f[Nodes..], 1, u)) / 2);
    }

    /// <summary>As for <see cref="ReducedModel.MomentsOf"/>.</summary>
    public ReadOnlySpan<double> MomentsOf(ReadOnlySpan<double> f)
    {
        (_moments[0], _moments[1], _moments[4]) = (Moment(f, 0), Moment(f, 1), Moment(f, 2) + Moment(f[Nodes..], 0));
        return _moments;
    }

    public void FindFluxes(ReadOnlySpan<double> f, Span<double> positive, Span<double> negative)
    {
        for (int i = 0; i < f.Length; i++)
        {
            double speed = axis.Nodes[i % Nodes];
            (positive[i], negative[i]) = (Math.Max(speed, 0) * f[i], Math.Min(speed, 0) * f[i]);
        }
    }

    /// <summary>Goes a share of the way to Shakhov's target.</summary>
    /// <param name="f">The fields.</param>
    /// <param name="share">The share.</param>
    /// <param name="target">The target.</param>
    /// <param name="carried">For a third field: the target's amount for each unit of density, and its flux.</param>
    public void Blend(Span<double> f, double share, Bulk target, (double Amount, double Flux) carried = default)
    {
        (double n, double u, double t, double q) = target;
        double spread = Math.Sqrt(t);
        _maxwellian.DistributionOf(new GasState(n, new(u), t), _equilibrium);

        // The cubic ξ³ − 3ξ, made orthogonal on these nodes to all that collisions keep.
        double Mean(int power) => Moment(_equilibrium, power, u) / (n * Math.Pow(spread, power));
        (double m3, double m4, double m5) = (Mean(3), Mean(4), Mean(5));
        double square = (m5 - (m4 * m3) - m3) / (m4 - (m3 * m3) - 1);
        double size = q / (5 * n * t * spread);
        TensorPrimitives.Multiply(f, 1 - share, f);
        for (int i = 0; i < Nodes; i++)
        {
            double xi = (axis.Nodes[i] - u) / spread;
            double cubic = (xi * xi * xi) - (square * ((xi * xi) - 1)) - ((m4 - (square * m3)) * xi) - m3;
            double mass = share * _equilibrium[i] * (1 + (size * cubic));
            double slope = share * _equilibrium[i] * xi;
            f[i] += mass;
            f[Nodes + i] += (2 * t * mass) + (4 * t * size * slope);
            if (f.Length > 2 * Nodes)
            {
                f[(2 * Nodes) + i] += (carried.Amount * mass) + (carried.Flux / (n * spread) * slope);
            }
        }
    }
}
