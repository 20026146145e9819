using System.Runtime.CompilerServices;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>The monomials of one order in a <see cref="Entropy.Frame"/>: polynomials in them, and moments against them.</summary>
internal sealed class StandardBasis
{
    private readonly VelocityGrid _grid;
    private readonly GridPolynomial _polynomial;
    private readonly ProductBasis _table;
    private readonly ProductBasis _moments;
    private readonly int[] _coefficientPositions;
    private readonly int[] _tablePositions;
    private readonly int[] _momentPositions;
    private readonly double[] _scales;
    private readonly double[] _sizes;
    private Frame _frame;
    private bool _tableIsCurrent;
    private bool _momentsAreCurrent;

    public StandardBasis(VelocityGrid grid, int order)
    {
        _grid = grid;
        Layout = MomentLayout.Of(order);
        _polynomial = new GridPolynomial(grid.X.Count, grid.Y.Count, grid.Z.Count, order);
        _table = grid.NewBasis(2 * order);
        _moments = grid.NewBasis(order);
        _coefficientPositions = Array.ConvertAll(Layout.Powers, p => _polynomial.IndexOf(p.A, p.B, p.C));
        _tablePositions = Layout.PositionsIn(_table);
        _momentPositions = Layout.PositionsIn(_moments);
        _scales = new double[Layout.Count];
        _sizes = new double[Layout.Count];
    }

    public MomentLayout Layout { get; }

    public ref readonly Frame Frame => ref _frame;

    /// <summary>Roughly Σ Δv·|monomial|·f for each raw moment, at unit density.</summary>
    public ReadOnlySpan<double> Sizes => _sizes;

    /// <summary>The monomials up to twice the order. Their sums are the gradient and the Hessian.</summary>
    public ProductBasis Table => Refreshed(_table, ref _tableIsCurrent);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetFrame(in Frame frame)
    {
        _frame = frame;
        _tableIsCurrent = false;
        _momentsAreCurrent = false;
        PerAxis size = default;
        for (int axis = 0; axis < 3; axis++)
        {
            _polynomial.SetAxis(axis, _grid[axis].ScaledNodes, frame.Centre[axis], frame.Scale[axis]);
            size[axis] = Math.Abs(frame.Centre[axis]) + frame.Scale[axis];
        }

        Layout.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        Layout.Monomials(size[0], size[1], size[2], _sizes);
    }

    /// <summary>Fills any basis of powers with those of this frame.</summary>
    public void Tabulate(ProductBasis basis)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            basis[axis]
                .SetPowers(_grid[axis].ScaledNodes, _frame.Centre[axis], _frame.Scale[axis], _grid[axis].ScaledWeights);
        }
    }

    /// <summary>factor·Σ coefficient·monomial, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridPolynomial Polynomial(ReadOnlySpan<double> coefficients, double factor = 1)
    {
        _polynomial.Scatter(_coefficientPositions, coefficients, factor);

        return _polynomial;
    }

    /// <summary>The moments within the last sweep against <see cref="Table"/>.</summary>
    public void MomentsFromTable(Span<double> moments) => _table.Gather(_tablePositions, moments);

    /// <summary>The moments of a field.</summary>
    public void MomentsOf(GridSweep sweep, ReadOnlySpan<double> values, Span<double> moments)
    {
        sweep.Sum(values, Refreshed(_moments, ref _momentsAreCurrent));
        _moments.Gather(_momentPositions, moments);
    }

    /// <summary>Turns moments of v into moments of ξ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardise(Span<double> moments)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            Layout.ShiftMoments(moments, axis, -_frame.Centre[axis]);
        }

        for (int i = 0; i < _scales.Length; i++)
        {
            moments[i] /= _scales[i];
        }
    }

    /// <summary>About the moment error that a residual in the moments of ξ amounts to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public double EstimateError(ReadOnlySpan<double> residual)
    {
        Span<double> raw = stackalloc double[_scales.Length];
        for (int i = 0; i < raw.Length; i++)
        {
            raw[i] = residual[i] * _scales[i];
        }

        for (int axis = 0; axis < 3; axis++)
        {
            Layout.ShiftMoments(raw, axis, _frame.Centre[axis]);
        }

        double worst = 0;
        for (int i = 0; i < raw.Length; i++)
        {
            worst = double.MaxNative(worst, Math.Abs(raw[i]) / _sizes[i]);
        }

        return worst;
    }

    // A warm start that hits needs neither table, so each is filled on first use.
    private ProductBasis Refreshed(ProductBasis basis, ref bool isCurrent)
    {
        if (!isCurrent)
        {
            Tabulate(basis);
            isCurrent = true;
        }

        return basis;
    }
}
