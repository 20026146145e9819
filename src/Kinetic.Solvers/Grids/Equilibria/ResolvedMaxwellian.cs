using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Sums;
using Axes = System.Runtime.Intrinsics.Vector256<double>;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// The discrete Maxwellian of a gas that the grid resolves, which a flow needs in every cell at every step. It is
/// <see cref="SeparableMaxwellian.Match"/> without the safeguards: the three axes are the lanes of one register, so no
/// sum is horizontal, and the last Newton step is taken to first order.
/// </summary>
internal sealed unsafe class ResolvedMaxwellian
{
    private const int MostSteps = 8;

    // The square of this step is round-off.
    private const double Landing = 3e-8;

    private readonly int _count;
    private readonly AlignedBuffer _nodes;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _masses;
    private readonly Axes _isWide;
    private readonly int _dimensions;

    public ResolvedMaxwellian(VelocityGrid grid)
    {
        _count = (Math.Max(grid.X.Count, Math.Max(grid.Y.Count, grid.Z.Count)) + 1) & -2;
        _nodes = new AlignedBuffer(4 * _count);
        _weights = new AlignedBuffer(4 * _count);
        _masses = new AlignedBuffer(4 * _count);

        // A shorter axis repeats its last node with no weight, and the spare lane is an axis of one node.
        VelocityAxis[] axes = [grid.X, grid.Y, grid.Z, VelocityAxis.Point];
        for (int i = 0; i < _nodes.Length; i++)
        {
            VelocityAxis axis = axes[i % 4];
            _nodes.Span[i] = axis.Nodes[Math.Min(i / 4, axis.Count - 1)];
            _weights.Span[i] = i / 4 < axis.Count ? axis.ScaledWeights[i / 4] : 0;
        }

        _isWide = Vector256.GreaterThan(Vector256.Create(grid.X.Count, grid.Y.Count, grid.Z.Count, 1.0), Axes.One);
        _dimensions = axes.Count(axis => axis.Count > 1);
    }

    /// <summary>Writes the mean of v^k along each axis, for k from 0. False if the gas needs the safeguards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryMatch(in Bulk bulk, Span<Axes> powers)
    {
        Axes centre = Vector256.Create(bulk.Velocity[0], bulk.Velocity[1], bulk.Velocity[2], 0);
        double temperature = bulk.Energy / _dimensions;
        if (!(temperature > 0) || Vector256.AndNot(centre - Vector256.Load(_nodes.Pointer), _isWide) != Axes.Zero)
        {
            return false;
        }

        // The factors are exp(tilt·ξ − β·ξ²), with ξ = (v − u)/√T.
        Axes inverse = Vector256.Create(1 / Math.Sqrt(temperature));
        Axes tilt = default;
        double beta = 0.5;
        for (int step = 0; step < MostSteps; step++)
        {
            Sums sums = Sum(centre, inverse, tilt, beta);
            Axes linear = sums.Second - (sums.First * sums.First);
            Axes mixed = sums.Third - (sums.First * sums.Second);
            Axes square = sums.Fourth - (sums.Second * sums.Second);

            // The tilts meet only through β, so they are eliminated axis by axis.
            Axes perLinear = (Axes.One / linear) & _isWide;
            double excess = Vector256.Sum(sums.Second - (mixed * sums.First * perLinear)) - _dimensions;
            double betaStep = excess / Vector256.Sum(square - (mixed * mixed * perLinear));
            Axes tiltStep = ((mixed * betaStep) - sums.First) * perLinear;
            double size = Vector256.Sum(Vector256.Abs(tiltStep)) + Math.Abs(betaStep);
            if (size <= Landing)
            {
                Axes constant = (Axes.One - (tiltStep * sums.First) + (betaStep * sums.Second)) * sums.PerMass;
                SumPowers(centre, inverse, constant, tiltStep * sums.PerMass, betaStep * sums.PerMass, powers);
                return true;
            }

            if (!(size < 1))
            {
                return false;
            }

            tilt += tiltStep;
            beta += betaStep;
        }

        return false;
    }

    /// <summary>The moments at a density, from the powers that <see cref="TryMatch"/> found.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void GetMoments(ReadOnlySpan<Axes> powers, MomentLayout layout, double density, Span<double> moments)
    {
        (int A, int B, int C)[] all = layout.Powers;
        moments = moments[..all.Length];
        fixed (Axes* first = powers[..(layout.Order + 1)])
        {
            double* means = (double*)first;
            for (int i = 0; i < all.Length; i++)
            {
                (int a, int b, int c) = all[i];
                moments[i] = density * (means[4 * a] * means[(4 * b) + 1] * means[(4 * c) + 2]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Sums Sum(Axes centre, Axes inverse, Axes tilt, double beta)
    {
        Axes* nodes = (Axes*)_nodes.Pointer;
        Axes* weights = (Axes*)_weights.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        Axes slope = tilt * Exponential.Log2E;
        Axes curve = Vector256.Create(-beta * Exponential.Log2E);
        nint count = _count;
        for (nint i = 0; i < count; i++)
        {
            Axes xi = (nodes[i] - centre) * inverse;
            Lanes256 exponent = new(Vector256.MultiplyAddEstimate(curve, xi, slope) * xi);
            masses[i] = weights[i] * Unsafe.BitCast<Lanes256, Axes>(FlooredExp2.Apply(exponent, Lanes256.Splat(-700)));
        }

        Axes mass = default;
        Axes first = default;
        Axes second = default;
        Axes third = default;
        Axes fourth = default;
        for (nint i = 0; i < count; i++)
        {
            Axes xi = (nodes[i] - centre) * inverse;
            Axes square = xi * xi;
            Axes weighted = masses[i] * square;
            mass += masses[i];
            first = Vector256.MultiplyAddEstimate(masses[i], xi, first);
            second += weighted;
            third = Vector256.MultiplyAddEstimate(weighted, xi, third);
            fourth = Vector256.MultiplyAddEstimate(weighted, square, fourth);
        }

        Axes perMass = Axes.One / mass;
        return new Sums(perMass, first * perMass, second * perMass, third * perMass, fourth * perMass);
    }

    // The masses take the factor constant + tilt·ξ − β·ξ², and then v^k, five powers to a pass.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPowers(Axes centre, Axes inverse, Axes constant, Axes tilt, Axes beta, Span<Axes> powers)
    {
        Axes* nodes = (Axes*)_nodes.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        nint count = _count;
        for (nint i = 0; i < count; i++)
        {
            Axes xi = (nodes[i] - centre) * inverse;
            masses[i] *= constant + ((tilt - (beta * xi)) * xi);
        }

        for (int k = 0; k < powers.Length; k += 5)
        {
            Axes s0 = default;
            Axes s1 = default;
            Axes s2 = default;
            Axes s3 = default;
            Axes s4 = default;
            for (nint i = 0; i < count; i++)
            {
                Axes v = nodes[i];
                Axes square = v * v;
                Axes low = masses[i];
                Axes high = low * square;
                Axes top = high * square;
                s0 += low;
                s1 = Vector256.MultiplyAddEstimate(low, v, s1);
                s2 += high;
                s3 = Vector256.MultiplyAddEstimate(high, v, s3);
                s4 += top;
                masses[i] = top * v;
            }

            ReadOnlySpan<Axes> sums = [s0, s1, s2, s3, s4];
            sums[..Math.Min(5, powers.Length - k)].CopyTo(powers[k..]);
        }
    }

    /// <summary>The inverse of each factor's mass, and its means of ξ to ξ⁴.</summary>
    private readonly record struct Sums(Axes PerMass, Axes First, Axes Second, Axes Third, Axes Fourth);
}
