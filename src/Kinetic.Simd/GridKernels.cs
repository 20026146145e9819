using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Simd;

/// <summary>
/// Moments and polynomials on a tensor grid. After the constructor nothing is allocated. Use one per thread.
/// </summary>
/// <remarks>
/// A field has one value per node, with x fastest. Moments and coefficients go with the monomials x^a·y^b·z^c, sorted
/// by degree, then by falling a, then by falling b: 1, x, y, z, x², xy, xz, y², yz, z², x³, … NaN in gives NaN out.
/// </remarks>
public sealed class GridKernels
{
    private const int HighestDegree = 32;
    private readonly GridSweep _sweep;
    private readonly GridPolynomial _polynomial;
    private readonly ProductBasis _basis;
    private readonly int[] _coefficientPositions;
    private readonly int[] _momentPositions;

    /// <summary>Tabulates a grid. An unused direction is one node with weight 1.</summary>
    /// <param name="x">The fastest axis.</param>
    /// <param name="y">The middle axis.</param>
    /// <param name="z">The slowest axis.</param>
    /// <param name="polynomialDegree">The total degree of the polynomials, from 0 to 32.</param>
    /// <param name="momentDegree">The highest total degree of the moments, from 0 to 32.</param>
    /// <exception cref="ArgumentException">
    /// A degree is out of range, an axis is empty or not finite, or there are over 2³⁰ nodes.
    /// </exception>
    public GridKernels(GridAxis x, GridAxis y, GridAxis z, int polynomialDegree, int momentDegree)
    {
        VectorWidth.ThrowIfUnavailable();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            (uint)polynomialDegree,
            (uint)HighestDegree,
            nameof(polynomialDegree)
        );
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)momentDegree, (uint)HighestDegree, nameof(momentDegree));
        int nx = CountOf(x, nameof(x));
        int ny = CountOf(y, nameof(y));
        int nz = CountOf(z, nameof(z));
        if ((double)nx * ny * nz > 1 << 30)
        {
            throw new ArgumentException($"A grid of {nx}×{ny}×{nz} nodes is too large: the limit is 2³⁰.");
        }

        NodeCount = nx * ny * nz;
        _sweep = new GridSweep(nx, ny, nz, Math.Max(polynomialDegree, momentDegree) + 1, VectorWidth.Lanes);
        _polynomial = new GridPolynomial(nx, ny, nz, polynomialDegree);
        _basis = ProductBasis.OfDegree(nx, ny, nz, momentDegree);
        _coefficientPositions = Positions(polynomialDegree, _polynomial.IndexOf);
        _momentPositions = Positions(momentDegree, _basis.IndexOf);
        GridAxis[] axes = [x, y, z];
        for (int axis = 0; axis < 3; axis++)
        {
            _polynomial.SetAxis(axis, axes[axis].Nodes.Span, 0, 1);
            _basis[axis].SetPowers(axes[axis].Nodes.Span, 0, 1, axes[axis].Weights.Span);
        }
    }

    /// <summary>The length of a field.</summary>
    public int NodeCount { get; }

    /// <summary>The number of a polynomial's coefficients.</summary>
    public int CoefficientCount => _coefficientPositions.Length;

    /// <summary>The number of moments.</summary>
    public int MomentCount => _momentPositions.Length;

    /// <summary>moments = Σ weight·x^a·y^b·z^c·field.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public void Moments(ReadOnlySpan<double> field, Span<double> moments)
    {
        RequireLength(field.Length, NodeCount, nameof(field));
        RequireLength(moments.Length, MomentCount, nameof(moments));
        _sweep.Sum(field, _basis);
        _basis.Gather(_momentPositions, moments);
    }

    /// <summary>field = p at each node.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public void Evaluate(ReadOnlySpan<double> coefficients, Span<double> field)
    {
        RequireLength(field.Length, NodeCount, nameof(field));
        _sweep.Evaluate(Load(coefficients, 1), field);
    }

    /// <summary>
    /// The <see cref="Moments"/> of exp(p), in one pass that stores no field. Values below 2⁻⁹⁰⁰ count as 0.
    /// </summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public void MomentsOfExp(ReadOnlySpan<double> coefficients, Span<double> moments)
    {
        RequireLength(moments.Length, MomentCount, nameof(moments));
        _sweep.SumExp2(Load(coefficients, Exponential.Log2E), default, _basis);
        _basis.Gather(_momentPositions, moments);
    }

    private static int CountOf(GridAxis axis, string name)
    {
        if (axis.Nodes.IsEmpty || !axis.Nodes.ToArray().Concat(axis.Weights.ToArray()).All(double.IsFinite))
        {
            throw new ArgumentException("An axis needs at least one node, and finite nodes and weights.", name);
        }

        RequireLength(axis.Weights.Length, axis.Nodes.Length, name);
        return axis.Nodes.Length;
    }

    private static int[] Positions(int degree, Func<int, int, int, int> indexOf) =>
        [
            .. from total in Enumerable.Range(0, degree + 1)
            from across in Enumerable.Range(0, total + 1)
            from c in Enumerable.Range(0, across + 1)
            select indexOf(total - across, across - c, c),
        ];

    private static void RequireLength(int actual, int expected, string name)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"Expected {expected} values, but got {actual}.", name);
        }
    }

    private GridPolynomial Load(ReadOnlySpan<double> coefficients, double factor)
    {
        RequireLength(coefficients.Length, CoefficientCount, nameof(coefficients));
        _polynomial.Scatter(_coefficientPositions, coefficients, factor);
        return _polynomial;
    }
}
