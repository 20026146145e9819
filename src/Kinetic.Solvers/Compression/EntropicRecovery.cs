using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Low-rank moment recovery that meets its moments. From the maximum-entropy f, it takes two steps in turn: cut f to the
/// ranks and clip it, which gives T; then restore the moments as f = T·exp(p). It does not allocate. Use one per thread.
/// </summary>
/// <remarks><see cref="LowRankRecovery"/> is the paper's method, which steps along the gradient in place of exp(p).</remarks>
public sealed class EntropicRecovery
{
    // The start must be nearer to the moments than the result is promised to be.
    private static readonly ClosureOptions Start = new() { Tolerance = Limits.LeastTolerance };

    private readonly ClosureSolver _closure;
    private readonly SequentialHosvd _hosvd;
    private readonly MomentConstraint _constraint;
    private readonly MomentCalculator _calculator;
    private readonly CompressedCell _trial;
    private readonly AlignedBuffer _f;
    private int _users;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the given moments, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">The grid does not suit a <see cref="ClosureSolver"/> of that order.</exception>
    public EntropicRecovery(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        _closure = new ClosureSolver(grid, order, lapack ??= Lapack.Default);
        _hosvd = new SequentialHosvd(grid, lapack);
        _constraint = new MomentConstraint(grid, order, lapack);
        _calculator = new MomentCalculator(grid, order);
        _trial = new CompressedCell(grid);
        _f = grid.NewField();
    }

    /// <summary>The most rounds of the two steps, at least 1. By default 25.</summary>
    public int MaxIterations
    {
        get;
        init => field = (int)Guard.Range(value, 1, double.MaxValue, "The number of steps");
    } = 25;

    private Span<double> F => _f.Span[.._trial.Grid.Count];

    /// <summary>Writes a non-negative f with these moments into a cell, as <see cref="CellForm.ExponentialTucker"/>.</summary>
    /// <param name="moments">All the moments of the order.</param>
    /// <param name="ranks">Those of T, from <see cref="Truncation.ToRank"/> or <see cref="Truncation.ToRanks"/>.</param>
    /// <param name="cell">Receives f.</param>
    /// <param name="cancellation">Is looked at in each round.</param>
    /// <returns>
    /// <see cref="RecoveryStop.Converged"/> just if the moment error is within 1e-10. It is
    /// <see cref="RecoveryStop.Stalled"/> if the grid, or a T of these ranks, cannot hold the moments.
    /// </returns>
    /// <exception cref="ArgumentException">A length is wrong, or the truncation is a tolerance.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this.</exception>
    public RecoveryResult Solve(
        ReadOnlySpan<double> moments,
        Truncation ranks,
        CompressedCell cell,
        CancellationToken cancellation = default
    )
    {
        CompressedCell.RequireGrid(cell, _trial.Grid);
        ranks.RequireRanks();
        using SoleUse use = new(ref _users);
        ClosureStatus start = _closure.Solve(moments, Start with { Cancellation = cancellation }).Status;
        _closure.GetDistribution(F);
        if (start is ClosureStatus.Invalid or ClosureStatus.Empty || !_constraint.Read(F))
        {
            cell.SetNodes(default);
            return start == ClosureStatus.Empty && !moments.ContainsAnyExcept(0)
                ? default
                : new RecoveryResult(RecoveryStop.Invalid, 0, 1, 1);
        }

        int rounds = Alternate(ranks, cell, cancellation);
        cell.Expand(F);
        double error = Math.Min(_calculator.MomentError(F, moments), double.MaxValue);
        return new RecoveryResult(
            error <= Limits.UsualMomentError ? RecoveryStop.Converged : RecoveryStop.Stalled,
            rounds,
            error,
            error
        );
    }

    /// <summary>Leaves the last round that had the moments in the cell, or else the first T. Returns their number.</summary>
    private int Alternate(Truncation ranks, CompressedCell cell, CancellationToken cancellation)
    {
        for (int round = 0; round < MaxIterations; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double cut = _hosvd.Decompose(F, ranks, _trial.Tucker, refine: false);
            _trial.Form = CellForm.ClippedTucker;
            _trial.Expand(F);
            if (!TryRestoreMoments())
            {
                if (round == 0)
                {
                    // The polynomial that failed may overflow.
                    _trial.Form = CellForm.ClippedTucker;
                    cell.CopyFrom(_trial);
                }

                return round;
            }

            cell.CopyFrom(_trial);

            // An f that has the ranks is a fixed point.
            if (cut < SequentialHosvd.GramLimit)
            {
                return round + 1;
            }
        }

        return MaxIterations;
    }

    private bool TryRestoreMoments()
    {
        ReadOnlySpan<double> p = _constraint.FitExponential(F, rescue: true);
        if (p.IsEmpty)
        {
            return false;
        }

        _trial.Polynomial.Set(_constraint.Layout.Order, _constraint.Frame, p);
        _trial.Form = CellForm.ExponentialTucker;
        _trial.Expand(F);
        return _constraint.ErrorOf(_constraint.Measure(F, signed: false)) <= Limits.UsualMomentError / 2;
    }
}
