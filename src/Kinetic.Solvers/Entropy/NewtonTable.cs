using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>The Newton sweep of a problem, and what can be proved from it without another.</summary>
internal sealed unsafe class NewtonTable
{
    // The share of the smallest next moment that the skipped nodes may carry.
    private const double Negligible = 1e-15;

    // Beyond this, 1 + δp is far from exp(δp), and may near 0.
    private const double MostChange = 0.25;

    private readonly VelocityGrid _grid;
    private readonly StandardBasis _basis;
    private readonly FoldedSweep _sweep;
    private readonly Certificate _certificate;
    private readonly bool _hasFlatAxis;
    private readonly double[] _monomials;
    private bool _isTabulated;
    private double _floor;
    private Doubt _doubt;

    public NewtonTable(VelocityGrid grid, StandardBasis basis, MomentMeter meter)
    {
        _grid = grid;
        _basis = basis;
        _sweep = new FoldedSweep(grid.X.Scaled, grid.Y.Scaled, grid.Z.Scaled, basis.Layout.Order);
        _certificate = new Certificate(grid, basis, meter);
        _hasFlatAxis = grid.X.Count == 1 || grid.Y.Count == 1 || grid.Z.Count == 1;
        _monomials = new double[basis.Layout.Count];
    }

    public Mirrors PossibleMirrors => _sweep.PossibleMirrors;

    /// <summary>Call it when the basis has a new frame.</summary>
    public void Reset() => _isTabulated = false;

    /// <summary>Fills the basis's table, and returns the mass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> offset, Mirrors mirrors)
    {
        if (!_isTabulated || mirrors != _sweep.Mirrors)
        {
            Tabulate(mirrors);
        }

        _sweep.Load(_basis.CoefficientPositions, multipliers, Exponential.Log2E);
        _sweep.SumExp2(offset, _floor);
        _sweep.SumOverX(_basis.Table);
        return _basis.Table.Sums.Span[0];
    }

    /// <summary>Gives the meter the last sweep, unless its round-off is too near the tolerance for a proof.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(ReadOnlySpan<double> multipliers, double tolerance)
    {
        if (_hasFlatAxis)
        {
            return false;
        }

        // Evaluated in another order, p differs by the rounding of its terms where the highest moments have their
        // weight.
        double alongY = Reach(0, 1, 0);
        double terms = SumOfTerms(multipliers, Reach(1, 0, 0), alongY, Reach(0, 0, 1));
        _doubt = new Doubt(Math.ScaleB(1 + MostChange, (int)_floor), 1e-15 * (10 + terms + _sweep.Growth(alongY)));
        if (!(_doubt.Relative < 0.1 * tolerance))
        {
            return false;
        }

        _certificate.Read(_sweep.Sums, _doubt);
        return true;
    }

    /// <summary>A bound on |δp| over the grid.</summary>
    public double Most(ReadOnlySpan<double> change) => SumOfTerms(change, Edge(0), Edge(1), Edge(2));

    /// <summary>
    /// After <see cref="TryRead"/>, gives the meter the last sweep times 1 + δp, if that is nearly exp(δp).
    /// </summary>
    public bool TryReadCorrected(ReadOnlySpan<double> change, double most)
    {
        if (!(most <= MostChange))
        {
            return false;
        }

        double* terms = _sweep.Load(_basis.CoefficientPositions, change, 1);
        _certificate.ReadCorrected(_sweep.Sums, terms, _sweep.Mirrors, most, _doubt);
        return true;
    }

    /// <inheritdoc cref="Certificate.SumOverX"/>
    public void SumOverX(ProductBasis basis) => _certificate.SumOverX(basis);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(Mirrors mirrors)
    {
        Frame frame = _basis.Frame;
        _sweep.SetFrame(frame.Centre, frame.Scale, mirrors);
        _basis.Table.X.SetPowers(_grid.X.ScaledNodes, frame.Centre[0], frame.Scale[0], _grid.X.ScaledWeights);

        // The scaled speeds and the sum of the scaled weights are below 1, so no moment is off by more than one value
        // is.
        double finest = Math.Min(frame.Scale[0], Math.Min(frame.Scale[1], frame.Scale[2]));
        _floor = Math.Max(-900, Math.ILogB(Negligible) + ((_basis.Layout.Order + 1) * Math.ILogB(finest)));
        _isTabulated = true;
    }

    private double Reach(int a, int b, int c)
    {
        ProductBasis table = _basis.Table;
        int top = _basis.TableDegree;
        double highest = table.Sums.Span[table.IndexOf(a * top, b * top, c * top)];
        return Math.Sqrt(highest / table.Sums.Span[table.IndexOf(a * (top - 2), b * (top - 2), c * (top - 2))]);
    }

    private double Edge(int axis)
    {
        ReadOnlySpan<double> v = _grid[axis].ScaledNodes;
        double centre = _basis.Frame.Centre[axis];
        return Math.Max(centre - v[0], v[^1] - centre) / _basis.Frame.Scale[axis];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfTerms(ReadOnlySpan<double> coefficients, double x, double y, double z)
    {
        _basis.Layout.Monomials(x, y, z, _monomials);
        double sum = 0;
        for (int i = 0; i < coefficients.Length; i++)
        {
            sum += Math.Abs(coefficients[i]) * _monomials[i];
        }

        return sum;
    }
}
