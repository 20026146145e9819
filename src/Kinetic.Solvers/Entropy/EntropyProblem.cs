using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The problem under every entropic method: find the polynomial p for which f = exp(p + offset) has the target moments.
/// The offset is log φ − λ/w. Everything here is at unit density on the scaled axes.
/// </summary>
internal sealed class EntropyProblem
{
    // That of a sweep in single precision.
    private const double SingleRoundOff = 3e-7;

    private readonly double[] _target;
    private readonly double[] _standardTarget;
    private readonly NewtonSweep _newtonSweep;
    private readonly GridSweep _sweep;
    private readonly Unknowns _all;
    private readonly Unknowns _trusted;
    private readonly Unknowns _gaussian;
    private bool _standardTargetIsCurrent;
    private Mirrors _mirrors;

    public EntropyProblem(
        VelocityGrid grid,
        int order,
        Profiler? profiler = null,
        bool certifies = false,
        int directions = 0
    )
    {
        Profiler = profiler ?? new Profiler();
        Grid = grid;
        Basis = new StandardBasis(grid, order);
        Penalty = new Penalty(grid);
        _sweep = grid.NewSweep(functions: (2 * order) + 4);
        _target = new double[Count];
        _standardTarget = new double[Count];
        _newtonSweep = new NewtonSweep(grid, Basis, directions);
        Certificate = certifies ? new Certificate(grid, order, _newtonSweep) : null;

        // On n nodes, powers from n up repeat the lower ones. Leaving them out is what makes 1-D and 2-D spaces work.
        bool IsIndependent((int A, int B, int C) p) => p.A < grid.X.Count && p.B < grid.Y.Count && p.C < grid.Z.Count;
        ProductBasis layout = grid.NewBasis(Basis.TableDegree);
        Symmetry = new Symmetry(Basis, layout, _newtonSweep.PossibleMirrors, IsIndependent);
        _all = Symmetry.UnknownsUnder(Mirrors.None);
        _trusted = new Unknowns(Basis.Layout, layout, IsIndependent);
        _gaussian = new Unknowns(Basis.Layout, layout, p => IsIndependent(p) && p.A + p.B + p.C <= 2);
        Unknowns = _all;
    }

    public VelocityGrid Grid { get; }

    public StandardBasis Basis { get; }

    public Profiler Profiler { get; }

    public Symmetry Symmetry { get; }

    /// <summary>If there is one, a solve may end on it with a corrected solution. Otherwise it measures a plain one.</summary>
    public Certificate? Certificate { get; }

    /// <summary>Holds the offset.</summary>
    public Penalty Penalty { get; }

    /// <summary>The multipliers that steps may change.</summary>
    public Unknowns Unknowns { get; private set; }

    /// <summary>The multipliers that are independent on this grid.</summary>
    public Unknowns AllUnknowns => _all;

    public bool HasNoisyMoments => Basis.Frame.IsNoisy(Basis.Layout.Order);

    /// <summary>Whether <see cref="FixNoisy"/> holds some multipliers.</summary>
    public bool HasFixedNoisy => Unknowns == _trusted && _trusted.Count < _all.Count;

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
        _standardTargetIsCurrent = false;
        FreeAll();
    }

    /// <summary>
    /// Fixes the multipliers whose moments of ξ carry more round-off than a limit. Far from v = 0 the raw moments say
    /// almost nothing about the high central ones, and fitting their noise would cost entropy for nothing.
    /// </summary>
    /// <returns>Whether any are fixed.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool FixNoisy(double limit)
    {
        FreeAll();
        if (Limits.RoundOff * Basis.WorstCancellation <= limit)
        {
            return false;
        }

        Span<double> noise = stackalloc double[Count];
        for (int i = 0; i < noise.Length; i++)
        {
            noise[i] = i < Moments.Count(2) ? 0 : Limits.RoundOff * Basis.Sizes[i] / Basis.Scales[i];
        }

        _trusted.Select(_all, noise, limit);
        Unknowns = _trusted;
        return HasFixedNoisy;
    }

    /// <summary>Leaves only the multipliers of a Gaussian free.</summary>
    public void FixAboveOrder2()
    {
        FreeAll();
        Unknowns = _gaussian;
    }

    public void FreeAll()
    {
        Unknowns = _all;
        _mirrors = Mirrors.None;
    }

    /// <summary>Fixes at 0 the multipliers that the target's symmetry rules out, and no others.</summary>
    public void FixOdd(Span<double> multipliers, double tolerance)
    {
        _mirrors = Penalty.Offset.IsEmpty ? Symmetry.Find(_target, tolerance) : Mirrors.None;
        Symmetry.ClearOdd(multipliers, _mirrors);
        Unknowns = Symmetry.UnknownsUnder(_mirrors);
    }

    /// <summary>The mean of p under an f with some moments of ξ, less what their errors could add.</summary>
    public double LeastMean(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> moments)
    {
        double mean = 0;
        for (int i = 0; i < multipliers.Length; i++)
        {
            double uncertainty = (1e-9 * Math.Abs(moments[i])) + (Limits.RoundOff * Basis.Sizes[i] / Basis.Scales[i]);
            mean += (multipliers[i] * moments[i]) - (Math.Abs(multipliers[i]) * uncertainty);
        }

        return mean;
    }

    /// <summary>The highest p on a node that is not excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Highest(ReadOnlySpan<double> multipliers)
    {
        GridPolynomial p = Basis.Polynomial(multipliers);
        ReadOnlySpan<double> offset = Penalty.Offset;
        double highest = double.NegativeInfinity;
        _sweep.BeginEvaluating(p);
        foreach (ref readonly Band band in _sweep.Bands)
        {
            ReadOnlySpan<double> values = _sweep.EvaluateBand(p, band);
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

    /// <summary>Fills a table with the moments of exp(p + offset), and returns it.</summary>
    public SweptMoments Sweep(
        ReadOnlySpan<double> multipliers,
        SweptMoments table,
        Precision precision = Precision.Double
    )
    {
        using Profiler.Scope timed = Profiler.Time(Work.Sweep);
        return _newtonSweep.Run(multipliers, Penalty.Offset, _mirrors, precision, table);
    }

    /// <summary>Sweeps into a table, and reads the dual from it.</summary>
    public DualPoint Evaluate(
        ReadOnlySpan<double> multipliers,
        SweptMoments table,
        Precision precision,
        Span<double> moments
    )
    {
        Basis.MomentsIn(Sweep(multipliers, table, precision), moments);
        return new DualPoint(
            table.Mass,
            table.Moments,
            precision == Precision.Single ? SingleRoundOff : DualPoint.RoundOff
        );
    }

    /// <summary>Writes the moments of exp(p + offset), and returns their error.</summary>
    public double Measure(ReadOnlySpan<double> multipliers, Measurement measured) =>
        measured.Of(new Ansatz(this, multipliers), isSigned: false).Error(_target);

    /// <summary>The same for a solution in any form, into its own <see cref="Solution.Measured"/>.</summary>
    public double Measure(Solution solution) =>
        solution.Measured.Of(new Solved(this, solution), isSigned: false).Error(_target);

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

    private readonly ref struct Ansatz(EntropyProblem problem, ReadOnlySpan<double> multipliers) : IField
    {
        private readonly ReadOnlySpan<double> _multipliers = multipliers;

        public void SumAgainst(ProductBasis basis, bool asMagnitudes) => problem.Sum(_multipliers, basis);
    }

    private readonly struct Solved(EntropyProblem problem, Solution solution) : IField
    {
        public void SumAgainst(ProductBasis basis, bool asMagnitudes) => problem.Sum(solution, basis);
    }
}
