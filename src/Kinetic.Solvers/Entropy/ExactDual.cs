using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Entropy;

/// <summary>A problem's dual, minimised until a solution's moment error is shown to be within a tolerance.</summary>
internal struct ExactDual(EntropyProblem problem, Solution solution, double tolerance) : IDual
{
    // While the mass misses by more tolerances than this, no certificate can succeed.
    private const double NearMass = 1e6;

    // A decrement below the first is round-off. One that falls by more than the second is converging quadratically.
    private const double NoisyDecrement = 1e-13;
    private const double FastFall = 1e-3;

    // Below this Newton decrement the next step all but reaches the minimum, so a certificate or a measurement may replace it.
    private const double QuadraticRegion = 1e-8;

    // Below this, a certificate that failed will not succeed after another step.
    private const double AtMinimum = 1e-20;

    // The error of the standardised moments that is allowed, over the tolerance.
    private const double Settled = 1e3;
    private const int MostSlowSteps = 6;

    private double _previous = double.PositiveInfinity;
    private int _slowSteps;
    private bool _wasUnsettled;

    public readonly ReadOnlySpan<double> Target => problem.StandardTarget;

    public readonly Unknowns Unknowns => problem.Unknowns;

    /// <summary>Improves a solution to the tolerance, if it can.</summary>
    public static Verdict Solve(
        DualNewton newton,
        EntropyProblem problem,
        Solution solution,
        double tolerance,
        NewtonBudget budget
    )
    {
        ExactDual dual = new(problem, solution, tolerance);
        Verdict verdict = newton.Minimise(ref dual, solution.AsPolynomial(), budget);

        // At the edge of the possible the central moments may never settle, and the tolerance is all there is to go by.
        bool isMet =
            verdict == Verdict.Solved
            || (dual._wasUnsettled && problem.Measure(solution.AsPolynomial(), solution.Measured) <= tolerance);
        return isMet ? Verdict.Solved : verdict;
    }

    public readonly DualPoint Evaluate(ReadOnlySpan<double> multipliers, Span<double> moments)
    {
        solution.IsCertified = false;
        return problem.Evaluate(multipliers, solution.Table, Precision.Double, moments);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsSolved(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> gradient)
    {
        // A cold beam's standardised moments carry the round-off of the raw ones, so its decrement may never get small.
        if (!(Math.Abs(gradient[0]) <= NearMass * tolerance))
        {
            return false;
        }

        solution.IsCertified = problem.Certificate?.TryBound(solution.Table, multipliers, tolerance, solution.Measured)
            ?? false;
        if (
            !(
                (solution.IsCertified ? solution.Measured.Error(problem.Target) : problem.Basis.EstimateError(gradient))
                <= tolerance
            )
        )
        {
            return false;
        }

        _wasUnsettled = !IsSettled(gradient);
        return !_wasUnsettled && (solution.IsCertified || problem.Measure(multipliers, solution.Measured) <= tolerance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Judge(Span<double> multipliers, in NewtonStep step)
    {
        double decrement = step.Decrement;
        double previous = _previous;
        _previous = decrement;
        if (!(decrement < QuadraticRegion))
        {
            return Verdict.Continue;
        }

        if (solution.IsCertified && TryCorrect(step))
        {
            return Verdict.Solved;
        }

        bool expectsCertificate = solution.IsCertified && decrement > AtMinimum && decrement < 0.01 * previous;
        if (expectsCertificate || IsGatheringPace(decrement, previous))
        {
            return Verdict.Continue;
        }

        if (TryChordSteps(multipliers, step))
        {
            return Verdict.Solved;
        }

        if (problem.HasFixedNoisy && decrement < AtMinimum)
        {
            return Verdict.TooFewUnknowns;
        }

        _slowSteps += decrement > 0.7 * previous ? 1 : 0;
        return _slowSteps < MostSlowSteps ? Verdict.Continue : Verdict.Stalled;
    }

    // Falling, but not yet quadratically: the Hessian is still changing, so corrections with this one would gain a
    // digit each.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsGatheringPace(double decrement, double previous) =>
        decrement > Math.Max(NoisyDecrement, FastFall * previous) && decrement < 0.3 * previous;

    /// <summary>
    /// Whether the central moments are met too. Far from v = 0 the raw ones can be within the tolerance while f is not,
    /// and the answer would then depend on the start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly bool IsSettled(ReadOnlySpan<double> gradient)
    {
        StandardBasis basis = problem.Basis;
        bool isSettled = true;
        foreach (int i in basis.WorstCancellation > Settled ? problem.Unknowns.Indices : default)
        {
            isSettled &=
                Math.Abs(gradient[i]) <= (Settled * tolerance) + (Limits.RoundOff * basis.Sizes[i] / basis.Scales[i]);
        }

        return isSettled;
    }

    /// <summary>Ends the solve with no further sweep, by taking the step to first order.</summary>
    private readonly bool TryCorrect(in NewtonStep step)
    {
        bool isMet =
            problem.Certificate!.TryCorrect(solution.Table, step, tolerance, solution.Measured)
            && solution.Measured.Error(problem.Target) <= tolerance;
        if (isMet)
        {
            solution.Correct(step.Change);
        }

        return isMet;
    }

    /// <summary>Takes the full step, then corrects with the same factorisation for as long as that gains digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private readonly bool TryChordSteps(ReadOnlySpan<double> y, in NewtonStep step)
    {
        Span<double> trial = stackalloc double[y.Length];
        Span<double> residual = stackalloc double[y.Length];
        ShortVector.Combine(y, 1, step.Change, trial);
        for (double previous = 1e-3; ; )
        {
            double error = problem.Measure(trial, solution.Measured);
            if (error <= tolerance)
            {
                trial.CopyTo(solution.AsPolynomial());
                return true;
            }

            if (!(error < 0.1 * previous))
            {
                return false;
            }

            ShortVector.Combine(problem.Target, -1, solution.Measured.Achieved, residual);
            problem.Basis.Standardise(residual);
            step.Factor.Solve(residual);
            ShortVector.AddScaled(1, residual, trial);
            previous = error;
        }
    }
}
