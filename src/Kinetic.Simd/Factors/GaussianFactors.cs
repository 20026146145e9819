using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Axes = System.Runtime.Intrinsics.Vector256<double>;

namespace Kinetic.Simd.Factors;

/// <summary>
/// A Gaussian on a tensor grid, as three factors exp(tilt·ξ − β·ξ²) with ξ = (v − centre)/scale. The axes are the lanes
/// of one register, so no sum is horizontal, and the work grows with the nodes of an axis and not with those of the grid.
/// </summary>
internal sealed unsafe class GaussianFactors
{
    private const int PowersPerPass = 5;

    // Up to this, the series of exp to the fifth power is within 2e-15.
    private const double SlightExponent = 0.01;

    private readonly int _count;
    private readonly AlignedBuffer _nodes;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _xi;
    private readonly AlignedBuffer _masses;

    public GaussianFactors(GridAxis x, GridAxis y, GridAxis z)
    {
        GridAxis[] axes = [x, y, z, new GridAxis(new double[] { 0 }, new double[] { 1 })];
        _count = axes.Max(axis => axis.Nodes.Length);
        _nodes = new AlignedBuffer(Triple.Width * _count);
        _weights = new AlignedBuffer(_nodes.Length);
        _xi = new AlignedBuffer(_nodes.Length);
        _masses = new AlignedBuffer(_nodes.Length);

        // A shorter axis repeats its last node with no weight.
        for (int i = 0; i < _nodes.Length; i++)
        {
            (int node, int lane) = Math.DivRem(i, Triple.Width);
            ReadOnlySpan<double> nodes = axes[lane].Nodes.Span;
            _nodes.Span[i] = nodes[Math.Min(node, nodes.Length - 1)];
            _weights.Span[i] = node < nodes.Length ? axes[lane].Weights.Span[node] : 0;
        }
    }

    /// <summary>The unit of ξ.</summary>
    public double Scale { get; private set; }

    /// <summary>Sets the factors, each with a greatest value of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactorMeans Set(Triple centre, double scale, Triple tilt, double beta)
    {
        Scale = scale;
        Axes* nodes = (Axes*)_nodes.Pointer;
        Axes* weights = (Axes*)_weights.Pointer;
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        Axes inverse = Vector256.Create(1 / scale);
        Axes slope = tilt.Lanes * Exponential.Log2E;
        Axes curve = Vector256.Create(-beta * Exponential.Log2E);
        Axes top = Vector256.Create(double.NegativeInfinity);
        nint count = _count;
        for (nint i = 0; i < count; i++)
        {
            Axes xi = (nodes[i] - centre.Lanes) * inverse;
            Axes exponent = MulAdd(curve, xi, slope) * xi;
            xis[i] = xi;
            masses[i] = exponent;
            top = Vector256.MaxNative(top, exponent);
        }

        for (nint i = 0; i < count; i++)
        {
            Lanes256 value = FlushedExp2.Apply(new Lanes256(masses[i] - top), default);
            masses[i] = weights[i] * Unsafe.BitCast<Lanes256, Axes>(value);
        }

        return Average(new(top));
    }

    /// <summary>
    /// Adds to the tilts and to β. If that changes every exponent only slightly, a short series serves for exp.
    /// </summary>
    /// <returns>False, changing nothing, if it does not.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryNudge(Triple tilt, double beta, ref FactorMeans means)
    {
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        Triple reach = Triple.Max(new(-xis[0]), new(xis[_count - 1]));
        if (!(((Triple.Abs(tilt) + (Math.Abs(beta) * reach)) * reach).Largest <= SlightExponent))
        {
            return false;
        }

        Axes curve = Vector256.Create(-beta);
        for (nint i = 0, count = _count; i < count; i++)
        {
            Axes x = MulAdd(curve, xis[i], tilt.Lanes) * xis[i];
            Axes square = x * x;
            Axes high = MulAdd(x, Vector256.Create(1.0 / 120), Vector256.Create(1.0 / 24));
            Axes middle = MulAdd(x, Vector256.Create(1.0 / 6), Vector256.Create(0.5));
            masses[i] *= MulAdd(MulAdd(high, square, middle), square, x + Axes.One);
        }

        means = Average(means.Top);
        return true;
    }

    /// <summary>Multiplies each factor by a quadratic in ξ, or by 0 where that is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(Triple constant, Triple linear, Triple square)
    {
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        for (nint i = 0, count = _count; i < count; i++)
        {
            Axes factor = MulAdd(MulAdd(square.Lanes, xis[i], linear.Lanes), xis[i], constant.Lanes);
            masses[i] *= Vector256.MaxNative(factor, default);
        }
    }

    /// <summary>sums[k] = Σ weight·factor·ξ^k, for k from 0 to 6.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumCentralPowers(Span<Triple> sums)
    {
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        Axes s0 = default;
        Axes s1 = default;
        Axes s2 = default;
        Axes s3 = default;
        Axes s4 = default;
        Axes s5 = default;
        Axes s6 = default;
        for (nint i = 0, count = _count; i < count; i++)
        {
            Axes xi = xis[i];
            Axes square = xi * xi;
            Axes second = masses[i] * square;
            Axes fourth = second * square;
            s0 += masses[i];
            s1 = MulAdd(masses[i], xi, s1);
            s2 += second;
            s3 = MulAdd(second, xi, s3);
            s4 += fourth;
            s5 = MulAdd(fourth, xi, s5);
            s6 = MulAdd(fourth, square, s6);
        }

        sums[6] = new(s6);
        sums[5] = new(s5);
        sums[4] = new(s4);
        sums[3] = new(s3);
        sums[2] = new(s2);
        sums[1] = new(s1);
        sums[0] = new(s0);
    }

    /// <summary>sums[k] = Σ weight·factor·polynomial(ξ)·v^k, over a range of nodes on each axis.</summary>
    /// <param name="ranges">The nodes.</param>
    /// <param name="polynomial">One for each axis.</param>
    /// <param name="sums">Its length is a <see cref="LengthFor"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumPowers<TPolynomial>(in NodeRanges ranges, in TPolynomial polynomial, Span<Triple> sums)
        where TPolynomial : struct, IAxisPolynomial
    {
        Axes* nodes = (Axes*)_nodes.Pointer;
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        Axes low = ranges.Low.Lanes;
        Axes high = ranges.High.Lanes;
        nint end = Math.Min(ranges.End, _count);
        for (int k = 0; k < sums.Length; k += PowersPerPass)
        {
            Axes s0 = default;
            Axes s1 = default;
            Axes s2 = default;
            Axes s3 = default;
            Axes s4 = default;
            for (nint i = ranges.First; i < end; i++)
            {
                Axes v = nodes[i];
                Axes square = v * v;
                Axes isIn = Vector256.GreaterThanOrEqual(v, low) & Vector256.LessThanOrEqual(v, high);
                Axes term = polynomial.Times(new(xis[i]), new(masses[i])).Lanes & isIn;
                for (int power = 0; power < k; power += PowersPerPass)
                {
                    term *= square * square * v;
                }

                Axes second = term * square;
                s0 += term;
                s1 = MulAdd(term, v, s1);
                s2 += second;
                s3 = MulAdd(second, v, s3);
                s4 = MulAdd(second, square, s4);
            }

            sums[k + 4] = new(s4);
            sums[k + 3] = new(s3);
            sums[k + 2] = new(s2);
            sums[k + 1] = new(s1);
            sums[k] = new(s0);
        }
    }

    /// <summary>The length of the sums that reach some power.</summary>
    public static int LengthFor(int power) => ((power / PowersPerPass) + 1) * PowersPerPass;

    /// <summary>Writes factor·polynomial(ξ) at the nodes of x, then of y, then of z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetValues<TPolynomial>(in TPolynomial polynomial, Span<double> x, Span<double> y, Span<double> z)
        where TPolynomial : struct, IAxisPolynomial
    {
        Axes* weights = (Axes*)_weights.Pointer;
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        for (int i = 0; i < _count; i++)
        {
            Triple value = polynomial.Times(new(xis[i]), new(masses[i] / weights[i]));
            if (i < x.Length)
            {
                x[i] = value.X;
            }

            if (i < y.Length)
            {
                y[i] = value.Y;
            }

            if (i < z.Length)
            {
                z[i] = value.Z;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Axes MulAdd(Axes a, Axes b, Axes c) => Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FactorMeans Average(Triple top)
    {
        Axes* xis = (Axes*)_xi.Pointer;
        Axes* masses = (Axes*)_masses.Pointer;
        nint count = _count;
        Axes mass = default;
        Axes first = default;
        Axes second = default;
        Axes third = default;
        Axes fourth = default;
        for (nint i = 0; i < count; i++)
        {
            Axes xi = xis[i];
            Axes square = xi * xi;
            Axes weighted = masses[i] * square;
            mass += masses[i];
            first = MulAdd(masses[i], xi, first);
            second += weighted;
            third = MulAdd(weighted, xi, third);
            fourth = MulAdd(weighted, square, fourth);
        }

        Axes perMass = Axes.One / mass;
        return new FactorMeans
        {
            Top = top,
            PerMass = new(perMass),
            First = new(first * perMass),
            Second = new(second * perMass),
            Third = new(third * perMass),
            Fourth = new(fourth * perMass),
        };
    }
}

/// <summary>Each factor's means of ξ to ξ⁴, and its mass.</summary>
internal struct FactorMeans
{
    /// <summary>log₂ of what the factor was divided by.</summary>
    public Triple Top;
    public Triple PerMass;
    public Triple First;
    public Triple Second;
    public Triple Third;
    public Triple Fourth;

    /// <summary>The logarithm of the whole Gaussian's mass.</summary>
    public readonly double LogMass => (Top.Sum * Exponential.Ln2) - Math.Log(PerMass.X * PerMass.Y * PerMass.Z);
}
