using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Low-rank compression that keeps every moment up to an order to 1e-12. It does not allocate. Use one per thread.
/// </summary>
/// <remarks>
/// A tolerance bounds the error of the expanded cell. Every method refuses a value that is not finite, with its index.
/// </remarks>
public sealed class TuckerCompressor
{
    // Beside the truncation's error, rounding at this share of it adds one per cent.
    private const double RoundingShare = 0.15;
    private const double FirstShare = 0.97;
    private const double TightestCut = 1e-14;

    private readonly MomentConstraint _constraint;
    private readonly SequentialHosvd _hosvd;
    private readonly ConservativeCore _conservative;
    private readonly AlignedBuffer _closure;
    private readonly AlignedBuffer _expanded;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">The order is out of range, or the grid allows ranks above 1,024.</exception>
    public TuckerCompressor(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        _constraint = new MomentConstraint(grid, order, lapack ??= Lapack.Default);
        _hosvd = new SequentialHosvd(grid, lapack);
        _conservative = new ConservativeCore(_constraint);
        _closure = grid.NewField();
        _expanded = grid.NewField();
    }

    private Span<double> Expanded => _expanded.Span[.._constraint.Grid.Count];

    /// <summary>
    /// Moment-exact Tucker: max(T, 0)·exp(p), which is never negative, or T + |T|·p if f has real negative values.
    /// </summary>
    public CompressionResult Compress(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell)
    {
        CompressedCell.RequireGrid(cell, _constraint.Grid);
        if (!_constraint.Read(f))
        {
            return cell.Copy(f);
        }

        CompressionResult? result = _constraint.MayBePositive
            ? Attempt(f, truncation, cell, CellForm.ExponentialTucker)
            : null;
        result ??= _constraint.MayBeSigned ? Attempt(f, truncation, cell, CellForm.LinearTucker) : null;
        return result ?? cell.Copy(f);
    }

    /// <summary>The same from moments alone: compresses the cell that a closure solved last.</summary>
    public CompressionResult Compress(ClosureSolver closure, Truncation truncation, CompressedCell cell)
    {
        ArgumentNullException.ThrowIfNull(closure);
        Span<double> f = _closure.Span[.._constraint.Grid.Count];
        closure.GetDistribution(f);
        return Compress(f, truncation, cell);
    }

    /// <summary>
    /// A plain Tucker tensor with orthonormal factors and exact moments, for dynamical low-rank solvers. It may be
    /// negative.
    /// </summary>
    /// <remarks>The moments take up to order + 1 columns per axis beyond the ranks of the truncation.</remarks>
    public CompressionResult CompressPure(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell)
    {
        CompressedCell.RequireGrid(cell, _constraint.Grid);
        CompressionResult? result = _constraint.Read(f) ? Attempt(f, truncation, cell, CellForm.Tucker) : null;
        return result ?? cell.Copy(f);
    }

    /// <summary>Null if this form cannot meet the request in fewer numbers than f has.</summary>
    private CompressionResult? Attempt(
        ReadOnlySpan<double> f,
        Truncation truncation,
        CompressedCell cell,
        CellForm form
    )
    {
        double tolerance = truncation.Tolerance;
        if (tolerance == 0)
        {
            double cut = _hosvd.Decompose(f, truncation, cell.Tucker);
            return double.IsNaN(cut) ? null : Correct(f, cell, form, cut, rescue: true);
        }

        // The correction can double the error, so the truncation tightens until the measured result is within the
        // tolerance.
        int nonzeros = form == CellForm.Tucker ? int.MaxValue : Fields.CountNonzero(f);
        for (double cut = FirstShare * tolerance; cut > TightestCut; )
        {
            double error = _hosvd.Decompose(f, Truncation.Within(cut), cell.Tucker);
            if (double.IsNaN(error) || cell.Tucker.Count >= nonzeros)
            {
                break;
            }

            CompressionResult? result = Correct(f, cell, form, cut, rescue: false);
            if (result?.Error <= tolerance)
            {
                return result;
            }

            cut =
                Math.Clamp(error, cut / 100, cut)
                * Math.Clamp(FirstShare * tolerance / (result?.Error ?? double.MaxValue), 0.4, 0.95);
        }

        return null;
    }

    /// <summary>Gives the cell's Tucker tensor the moments of f. Null if that fails.</summary>
    private CompressionResult? Correct(
        ReadOnlySpan<double> f,
        CompressedCell cell,
        CellForm form,
        double cut,
        bool rescue
    )
    {
        cell.Form = CellForm.Tucker;
        if (form == CellForm.Tucker)
        {
            return Judge(f, _conservative.Correct(f, cell, Expanded));
        }

        bool signed = form == CellForm.LinearTucker;
        Rounding.Apply(cell.Tucker, RoundingShare * cut);
        cell.Expand(Expanded);
        ReadOnlySpan<double> p = signed
            ? _constraint.FitLinear(_expanded)
            : _constraint.FitExponential(Expanded, rescue);
        if (p.IsEmpty)
        {
            return null;
        }

        cell.Polynomial.Set(_constraint.Layout.Order, _constraint.Frame, p);
        cell.Form = form;
        cell.Expand(Expanded);
        return Judge(f, _constraint.ErrorOf(_constraint.Measure(Expanded, signed)));
    }

    private CompressionResult? Judge(ReadOnlySpan<double> f, double momentError) =>
        momentError <= MomentConstraint.Exact
            ? new CompressionResult(CompressionStatus.Compressed, Errors.RelativeL2(Expanded, f), momentError)
            : null;
}
