using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The problem under every entropic method: find the polynomial p for which f = exp(p + offset) has the target moments.
/// The offset is log φ − λ/w. Everything here is at unit density on the scaled axes.
/// </summary>
internal sealed class EntropyProblem
{
    private readonly double[] _target;
    private readonly double[] _standardTarget;
    private readonly NewtonTable _table;
    private readonly Symmetry _symmetry;
    private readonly GridSweep _sweep;
    private readonly Unknowns _all;
    private readonly Unknowns _trusted;
    private bool _standardTargetIsCurrent;
    private Mirrors _mirrors;

    public EntropyProblem(VelocityGrid grid, int order, Profiler? profiler = null)
    {
        Profiler = profiler ?? new Profiler();
        Grid = grid;
        Basis = new StandardBasis(grid, order);
        Meter = new MomentMeter(grid, order);
        Penalty = new Penalty(grid);
        _sweep = grid.NewSweep(functions: (2 * order) + 4);
        _target = new double[Count];
        _standardTarget = new double[Count];
        _table = new NewtonTable(grid, Basis, Meter);

        // On n nodes, powers from n up repeat the lower ones. Leaving them out is what makes 1-D and 2-D spaces work.
        bool IsIndependent((int A, int B, int C) p) => p.A < grid.X.Count && p.B < grid.Y.Count && p.C < grid.Z.Count;
        _symmetry = new Symmetry(Basis, _table.PossibleMirrors, IsIndependent);
        _all = _symmetry.UnknownsUnder(Mirrors.None);
        _trusted = new Unknowns(Basis.Layout, Basis.Table, IsIndependent);
        Unknowns = _all;
    }

    public VelocityGrid Grid { get; }

    public StandardBasis Basis { get; }

    public Profiler Profiler { get; }

    /// <summary>
    /// Whether a solve may end on a proof, with a corrected solution. Otherwise it ends on an audit of a plain one.
    /// </summary>
    public bool AcceptsProof { get; init; }

    /// <summary>Holds the moments that the last audit found.</summary>
    public MomentMeter Meter { get; }

    /// <summary>Holds the offset.</summary>
    public Penalty Penalty { get; }

    /// <summary>The multipliers that steps may change.</summary>
    public Unknowns Unknowns { get; private set; }

    public bool HasNoisyMoments => Basis.WorstCancellation > 1e9;

    public int Count => Basis.Layout.Count;

    public ReadOnlySpan<double> Target => _target;

    public ReadOnlySpan<double> StandardTarget
    {
        get
        {
            if (!_standardTargetIsCurrent)
            {
                _target.CopyTo(_standardTarget, 0);
                Basis.Standardise(_standardTarget);
                _standardTargetIsCurrent = true;
            }

            return _standardTarget;
        }
    }

    public void Pose(ReadOnlySpan<double> target, in Frame frame)
    {
        target.CopyTo(_target);
        Basis.SetFrame(frame);
        _table.Reset();
        _standardTargetIsCurrent = false;
        HoldNone();
    }

    /// <summary>
    /// Holds the multipliers whose moments of ξ carry more round-off than a limit. Far from v = 0 the raw moments say
    /// almost nothing about the high central ones, and fitting their noise would cost entropy for nothing.
    /// </summary>
    /// <returns>Whether any are held.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool HoldNoisy(double limit)
    {
        const double RoundOff = 1e-15;
        HoldNone();
        if (RoundOff * Basis.WorstCancellation <= limit)
        {
            return false;
        }

        Span<double> noise = stackalloc double[Count];
        for (int i = 0; i < noise.Length; i++)
        {
            noise[i] = i < Moments.Count(2) ? 0 : RoundOff * Basis.Sizes[i] / Basis.Scales[i];
        }

        _trusted.Select(_all, noise, limit);
        Unknowns = _trusted;
        return _trusted.Count < _all.Count;
    }

    public void HoldNone()
    {
        Unknowns = _all;
        _mirrors = Mirrors.None;
    }

    /// <summary>Holds at 0 the multipliers that the target's symmetry rules out, and no others.</summary>
    public void HoldOdd(Span<double> multipliers, double tolerance)
    {
        _mirrors = Penalty.Offset.IsEmpty ? _symmetry.Find(_target, tolerance) : Mirrors.None;
        _symmetry.ClearOdd(multipliers, _mirrors);
        Unknowns = _symmetry.UnknownsUnder(_mirrors);
    }

    /// <summary>The mean of p under an f with some moments of ξ, less what their errors could add.</summary>
    public double LeastMean(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> moments)
    {
        double mean = 0;
        for (int i = 0; i < multipliers.Length; i++)
        {
            double doubt = (1e-9 * Math.Abs(moments[i])) + (1e-15 * Basis.Sizes[i] / Basis.Scales[i]);
            mean += (multipliers[i] * moments[i]) - (Math.Abs(multipliers[i]) * doubt);
        }

        return mean;
    }

    /// <summary>The highest p on a node that is not excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double Highest(ReadOnlySpan<double> multipliers)
    {
        GridPolynomial p = Basis.Polynomial(multipliers);
        ReadOnlySpan<double> offset = Penalty.Offset;
        double highest = double.NegativeInfinity;
        _sweep.BeginEvaluating(p);
        foreach (ref readonly Band band in _sweep.Bands)
        {
            double* values = _sweep.Scratch;
            _sweep.Evaluate(p, band, values);
            for (int i = 0; i < band.Count; i++)
            {
                if (values[i] > highest && (offset.IsEmpty || offset[band.Node + i] >= Penalty.Excluded))
                {
                    highest = values[i];
                }
            }
        }

        return highest;
    }

    /// <summary>Σ Δv·f for some multipliers. It leaves the gradient and the Hessian in the basis's table.</summary>
    public double NewtonSweep(ReadOnlySpan<double> multipliers)
    {
        using Profiler.Scope timed = Profiler.Time(Work.Sweep);
        return _table.Sweep(multipliers, Penalty.Offset, _mirrors);
    }

    /// <summary>
    /// Gives the meter the last Newton sweep, with a bound for its error. False if only an audit can tell.
    /// </summary>
    public bool TryBound(ReadOnlySpan<double> multipliers, double tolerance) =>
        AcceptsProof && _table.TryRead(multipliers, tolerance);

    /// <summary>
    /// Ends a solve with no further sweep, by taking a Newton step δp to first order. The last sweep gives the moments
    /// of f·(1 + δp), which differs from f·exp(δp) by about max |δp|·√decrement/2 in any of them.
    /// </summary>
    /// <returns>Whether that and the moment error are both within the tolerance.</returns>
    public bool TryCorrect(Solution solution, ReadOnlySpan<double> step, double decrement, double tolerance)
    {
        double most = _table.Most(step);
        bool isProved =
            0.5 * most * Math.Sqrt(Math.Abs(decrement)) <= tolerance
            && _table.TryReadCorrected(step, most)
            && Meter.Error(_target) <= tolerance;
        if (isProved)
        {
            solution.Correct(step);
        }

        return isProved;
    }

    /// <summary>The true moment error for some multipliers, leaving their moments in the meter.</summary>
    public double Audit(ReadOnlySpan<double> multipliers)
    {
        Sum(multipliers, Meter.Basis);
        Meter.Read();
        return Meter.Error(_target);
    }

    /// <summary>The same for a solution in any form.</summary>
    public double Audit(Solution solution)
    {
        Sum(solution, Meter.Basis);
        Meter.Read();
        return Meter.Error(_target);
    }

    /// <summary>Sums a solution against any basis.</summary>
    public void Sum(Solution solution, ProductBasis basis)
    {
        if (solution.IsCorrected && !solution.HasNodes)
        {
            ExpandCorrected(solution, solution.KeepNodes());
        }

        if (solution.HasNodes)
        {
            using Profiler.Scope timed = Profiler.Time(Work.Sweep);
            _sweep.Sum(solution.Nodes, basis);
        }
        else
        {
            Sum(solution.Multipliers, basis);
        }
    }

    /// <summary>
    /// Sums the audited solution against a basis that differs from the meter's only along x, with no pass over the
    /// grid.
    /// </summary>
    /// <returns>False if another sweep has come between.</returns>
    public bool TrySumAudited(ProductBasis basis)
    {
        if (Meter.IsBound)
        {
            _table.SumOverX(basis);
            return true;
        }

        if (_sweep.LastSummed != Meter.Basis)
        {
            return false;
        }

        _sweep.SumOverX(basis);
        return true;
    }

    /// <summary>Writes a solution's f at every node.</summary>
    public void Expand(Solution solution, Span<double> f)
    {
        if (solution.HasNodes)
        {
            solution.Nodes.CopyTo(f);
        }
        else if (solution.IsCorrected)
        {
            ExpandCorrected(solution, f);
        }
        else
        {
            Expand(solution.Multipliers, f);
        }
    }

    private void Expand(ReadOnlySpan<double> multipliers, Span<double> f)
    {
        using Profiler.Scope timed = Profiler.Time(Work.Sweep);
        _sweep.Exp2(Basis.Polynomial(multipliers, Exponential.Log2E), Penalty.Offset, f);
    }

    private void ExpandCorrected(Solution solution, Span<double> f)
    {
        Span<double> coefficients = stackalloc double[Count];
        ShortVector.Combine(solution.Multipliers, -1, solution.Correction, coefficients);
        Expand(coefficients, f);
        _sweep.AddProduct(Basis.Polynomial(solution.Correction), f);
    }

    private void Sum(ReadOnlySpan<double> multipliers, ProductBasis basis)
    {
        using Profiler.Scope timed = Profiler.Time(Work.Sweep);
        _sweep.SumExp2(Basis.Polynomial(multipliers, Exponential.Log2E), Penalty.Offset, basis);
    }
}
