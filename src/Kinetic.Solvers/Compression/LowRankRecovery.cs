using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// The paper's low-rank moment recovery (LRMR): projected gradient steps F ← max(P(F − τ·Aᵀ(A·F − M)), 0), with P the
/// truncated HOSVD. It converges slowly and seldom reaches the moments; <see cref="EntropicRecovery"/> does. It does
/// not allocate. Use one per thread.
/// </summary>
public sealed class LowRankRecovery
{
    private const int MostHalvings = 30;

    private readonly VelocityGrid _grid;
    private readonly UnitRowMoments _rows;
    private readonly Measurement _measured;
    private readonly Maxwellian _maxwellian;
    private readonly SequentialHosvd _hosvd;
    private readonly TuckerTensor _accepted;
    private readonly double[] _units;
    private readonly double[] _moments;
    private readonly double[] _target;
    private readonly double[] _residual;
    private readonly double[] _trialResidual;
    private AlignedBuffer _current;
    private AlignedBuffer _trial;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the given moments, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public LowRankRecovery(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Memory(grid, arrays: 3);
        _grid = grid;
        _rows = new UnitRowMoments(grid, Guard.Order(order), lapack ??= Lapack.Default);
        _measured = new Measurement(grid, order);
        _maxwellian = new Maxwellian(grid);
        _current = grid.NewField();
        _trial = grid.NewField();
        _hosvd = new SequentialHosvd(grid, lapack);
        _accepted = new TuckerTensor(grid, axis => TuckerTensor.MostRank(grid, axis), grid.NewField());
        _units = Array.ConvertAll(MomentLayout.Of(order).Units(grid), unit => unit * grid.VolumeUnit);
        int count = _units.Length;
        _moments = new double[count];
        _target = new double[count];
        _residual = new double[count];
        _trialResidual = new double[count];
    }

    /// <summary>The most steps. By default 500.</summary>
    public int MaxIterations
    {
        get;
        init => field = (int)Guard.Range(value, 0, double.MaxValue, "The number of steps");
    } = 500;

    /// <summary>The <see cref="RecoveryResult.Residual"/> at which to stop. By default 1e-10.</summary>
    public double Tolerance
    {
        get;
        init => field = Guard.Range(value, 0, 1, "The tolerance");
    } = Limits.UsualMomentError;

    private Span<double> Current => _current.Span[.._grid.Count];

    private Span<double> Trial => _trial.Span[.._grid.Count];

    /// <summary>
    /// Writes a non-negative low-rank f with about these moments into a cell, as <see cref="CellForm.ClippedTucker"/>.
    /// </summary>
    /// <param name="moments">All the moments of the order.</param>
    /// <param name="ranks">From <see cref="Truncation.ToRank"/> or <see cref="Truncation.ToRanks"/>.</param>
    /// <param name="cell">Receives f.</param>
    /// <param name="reference">Where to start. By default <see cref="Maxwellian.Fitted"/>.</param>
    /// <exception cref="ArgumentException">
    /// A length is wrong, the truncation is a tolerance, or the reference is not finite.
    /// </exception>
    public RecoveryResult Solve(
        ReadOnlySpan<double> moments,
        Truncation ranks,
        CompressedCell cell,
        ReadOnlySpan<double> reference = default
    )
    {
        Guard.Length(moments, _units.Length, "one per moment");
        Guard.Length(reference, reference.IsEmpty ? 0 : _grid.Count, "one per node");
        CompressedCell.RequireGrid(cell, _grid);
        Guard.Finite(reference, _grid);
        ranks.RequireRanks();
        FieldRange range = Fields.Survey(moments);
        if (!range.IsFinite || range.Peak == 0 || (reference.IsEmpty && _maxwellian.Fitted(moments, Current) == 0))
        {
            cell.SetNodes(default);
            return range is { IsFinite: true, Peak: 0 } ? default : new RecoveryResult(RecoveryStop.Invalid, 0, 1, 1);
        }

        double scale = Pose(moments);
        Fields.Scale(reference.IsEmpty ? Current : reference, scale, Current);
        (RecoveryStop stop, int steps, double residual) = Iterate(ranks, cell);
        cell.Expand(Current);
        double error = _measured.Of(_rows.Sweep, Current, isSigned: false).Error(_moments);
        Fields.Scale(cell.Tucker.Core, 1 / scale, cell.Tucker.Core);
        return new RecoveryResult(stop, steps, residual, Math.Min(error, double.MaxValue));
    }

    /// <summary>Sets the targets, and returns the power of two that brings them near 1.</summary>
    private double Pose(ReadOnlySpan<double> moments)
    {
        for (int i = 0; i < moments.Length; i++)
        {
            _moments[i] = moments[i] / _units[i];
        }

        double scale = Fields.Normaliser(Fields.Survey(_moments).Peak);
        Fields.Scale(_moments, scale, _moments);
        _moments.CopyTo(_target, 0);
        _rows.ScaleRows(_target);
        return scale;
    }

    private (RecoveryStop Stop, int Steps, double Residual) Iterate(Truncation ranks, CompressedCell cell)
    {
        cell.Form = CellForm.ClippedTucker;
        double residual = Project(Current, ranks, cell, _residual);
        for (int step = 0; ; step++)
        {
            if (residual <= Tolerance || step == MaxIterations)
            {
                return (residual <= Tolerance ? RecoveryStop.Converged : RecoveryStop.StepLimit, step, residual);
            }

            _accepted.CopyFrom(cell.Tucker);
            double trial = double.PositiveInfinity;
            double tau = 1 / _rows.Norm;
            for (int halvings = 0; !(trial <= residual); halvings++, tau /= 2)
            {
                if (halvings > MostHalvings)
                {
                    cell.Tucker.CopyFrom(_accepted);
                    return (RecoveryStop.Stalled, step, residual);
                }

                _rows.AddTransposed(Current, -tau, _residual, Trial);
                trial = Project(Trial, ranks, cell, _trialResidual);
            }

            (_current, _trial, residual) = (_trial, _current, trial);
            _trialResidual.CopyTo(_residual, 0);
        }
    }

    /// <summary>Replaces f by max(P(f), 0), and returns its relative residual.</summary>
    private double Project(Span<double> f, Truncation ranks, CompressedCell cell, Span<double> residual)
    {
        _hosvd.Decompose(f, ranks, cell.Tucker, refine: false);
        cell.Expand(f);
        _rows.Apply(f, residual);
        ShortVector.AddScaled(-1, _target, residual);
        return Math.Sqrt(
            ShortVector.Dot(residual, residual) / Math.Max(ShortVector.Dot(_target, _target), Limits.Tiny)
        );
    }
}
