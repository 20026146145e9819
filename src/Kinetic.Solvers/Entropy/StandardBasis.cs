using System.Runtime.CompilerServices;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The monomials of one order in a <see cref="Entropy.Frame"/>: polynomials in them, and moments against them.
/// </summary>
internal sealed class StandardBasis
{
    private readonly VelocityGrid _grid;
    private readonly GridPolynomial _polynomial;

    private readonly double[] _ones;

    private readonly int[] _tablePositions;

    private readonly double[] _scales;
    private readonly double[] _sizes;
    private Frame _frame;
    private bool _hasPowers;

    public StandardBasis(VelocityGrid grid, int order)
    {
        _grid = grid;
        Layout = MomentLayout.Of(order);
        _polynomial = new GridPolynomial(grid.X.Count, grid.Y.Count, grid.Z.Count, order);
        _ones = [.. Enumerable.Repeat(1.0, Math.Max(grid.X.Count, Math.Max(grid.Y.Count, grid.Z.Count)))];
        CoefficientPositions = Array.ConvertAll(Layout.Powers, p => _polynomial.IndexOf(p.A, p.B, p.C));
        _tablePositions = Layout.PositionsIn(grid.NewBasis(TableDegree));

        _scales = new double[Layout.Count];
        _sizes = new double[Layout.Count];
    }

    public MomentLayout Layout { get; }

    public ref readonly Frame Frame => ref _frame;

    /// <summary>
    /// The most that a raw moment exceeds its central one, which multiplies the round-off of standardising it.
    /// </summary>
    public double WorstCancellation { get; private set; }

    public int TableDegree => 2 * Layout.Order;

    /// <summary>The scale of each monomial of the frame: what it is divided by.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    /// <summary>Roughly Σ Δv·|monomial|·f for each raw moment, at unit density.</summary>
    public ReadOnlySpan<double> Sizes => _sizes;

    /// <summary>Where each coefficient goes in a <see cref="GridPolynomial"/>.</summary>
    public int[] CoefficientPositions { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetFrame(in Frame frame)
    {
        _frame = frame;
        _hasPowers = false;

        PerAxis size = default;
        for (int axis = 0; axis < 3; axis++)
        {
            size[axis] = Math.Abs(frame.Centre[axis]) + frame.Scale[axis];
        }

        Layout.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        Layout.Monomials(size[0], size[1], size[2], _sizes);
        WorstCancellation = frame.Cancellation(Layout.Order);
    }

    /// <summary>Fills any basis of powers with those of this frame.</summary>
    public void Tabulate(ProductBasis basis, bool weighted = true)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> weights = weighted ? _grid[axis].ScaledWeights : _ones;
            basis[axis].SetPowers(_grid[axis].ScaledNodes, _frame.Centre[axis], _frame.Scale[axis], weights);
        }
    }

    /// <summary>factor·Σ coefficient·monomial, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridPolynomial Polynomial(ReadOnlySpan<double> coefficients, double factor = 1)
    {
        // Most solves are Newton sweeps alone, which have tables of their own.
        for (int axis = 0; axis < 3 && !_hasPowers; axis++)
        {
            _polynomial.SetAxis(axis, _grid[axis].ScaledNodes, _frame.Centre[axis], _frame.Scale[axis]);
        }

        _hasPowers = true;
        _polynomial.Scatter(CoefficientPositions, coefficients, factor);

        return _polynomial;
    }

    /// <summary>The moments of a table up to the order.</summary>
    public void MomentsIn(SweptMoments table, Span<double> moments) => table.Moments.Gather(_tablePositions, moments);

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
}
