using Kinetic.Native;

namespace Kinetic.Solvers;

/// <summary>Low-rank compression that keeps every moment up to an order to 1e-12. It does not allocate. Use one per thread.</summary>
/// <remarks>A tolerance bounds the error of the expanded cell. Every method refuses a value that is not finite, with its index.</remarks>
public sealed class TuckerCompressor
{
    // Beside the truncation's error, rounding at this share of it adds one per cent.
    private const double RoundingShare = 0.15;
    private const double FirstShare = 0.97, TightestCut = 1e-14;

    private readonly MomentKeeper _keeper;
    private readonly SequentialHosvd _hosvd;
    private readonly ConservativeCore _conservative;
    private readonly Simd.AlignedBuffer _closure;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">The order is out of range, or the grid allows ranks above 1,024.</exception>
    public TuckerCompressor(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        _keeper = new MomentKeeper(grid, order, lapack ??= Lapack.Default);
        _hosvd = new SequentialHosvd(grid, lapack, _keeper.Problem.ValueField);
        (_conservative, _closure) = (new ConservativeCore(_keeper), grid.NewField());
    }

    /// <summary>Moment-exact Tucker: max(T, 0)·exp(p), which is never negative, or T + |T|·p if f has real negative values.</summary>
    public CompressionResult Compress(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell) =>
        (!_keeper.Read(f, cell) ? null
            : (_keeper.MayBePositive ? Attempt(f, truncation, cell, CellForm.ExponentialTucker) : null)
            ?? (_keeper.MayBeSigned ? Attempt(f, truncation, cell, CellForm.LinearTucker) : null))
        ?? MomentKeeper.Copy(f, cell);

    /// <summary>The same from moments alone: compresses the cell that a closure solved last.</summary>
    public CompressionResult Compress(ClosureSolver closure, Truncation truncation, CompressedCell cell)
    {
        ArgumentNullException.ThrowIfNull(closure);
        Span<double> f = _closure.Span[.._keeper.Problem.Grid.Count];
        closure.GetDistribution(f);
        return Compress(f, truncation, cell);
    }

    /// <summary>A plain Tucker tensor with orthonormal factors and exact moments, for dynamical low-rank solvers. It may be negative.</summary>
    /// <remarks>The moments take up to order + 1 columns per axis beyond the ranks of the truncation.</remarks>
    public CompressionResult CompressPure(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell) =>
        (_keeper.Read(f, cell) ? Attempt(f, truncation, cell, CellForm.Tucker) : null) ?? MomentKeeper.Copy(f, cell);

    /// <summary>Null if this form cannot meet the request in fewer numbers than f has.</summary>
    private CompressionResult? Attempt(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell, CellForm form)
    {
        double tolerance = truncation.Tolerance;
        if (tolerance == 0)
        {
            double cut = _hosvd.Decompose(f, truncation, cell.Tucker);
            return double.IsNaN(cut) ? null : Correct(f, cell, form, cut, rescue: true);
        }

        // The correction can double the error, so the truncation tightens until the measured result is within the tolerance.
        int nonzeros = form == CellForm.Tucker ? int.MaxValue : Fields.CountNonzero(f);
        for (double cut = FirstShare * tolerance; cut > TightestCut;)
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

            cut = Math.Clamp(error, cut / 100, cut) * Math.Clamp(FirstShare * tolerance / (result?.Error ?? double.MaxValue), 0.4, 0.95);
        }

        return null;
    }

    /// <summary>Gives the cell's Tucker tensor the moments of f. Null if that fails.</summary>
    private CompressionResult? Correct(ReadOnlySpan<double> f, CompressedCell cell, CellForm form, double cut, bool rescue)
    {
        cell.Form = CellForm.Tucker;
        if (form == CellForm.Tucker)
        {
            return Judge(f, _conservative.Correct(f, cell));
        }

        (EntropyProblem problem, bool signed) = (_keeper.Problem, form == CellForm.LinearTucker);
        Rounding.Apply(cell.Tucker, RoundingShare * cut);
        cell.Expand(problem.Values);
        double shift = signed ? 0 : Math.Log(_keeper.Unit * _keeper.Penalty.Apply(0, problem.Values));
        if (!(signed ? _keeper.FitLinear() : _keeper.FitExponential(rescue)))
        {
            return null;
        }

        // The problem is at unit density and its prior near 1; the cell is in the data's units.
        problem.Multipliers[0] += shift;
        cell.Polynomial.Set(problem.Basis, problem.Multipliers);
        cell.Form = form;
        cell.Expand(problem.Values);
        return Judge(f, _keeper.MomentError(problem.Values, signed));
    }

    private CompressionResult? Judge(ReadOnlySpan<double> f, double momentError) => momentError <= MomentKeeper.Exact
        ? new CompressionResult(CompressionStatus.Compressed, Errors.RelativeL2(_keeper.Problem.Values, f), momentError)
        : null;
}
