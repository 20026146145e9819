using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Newton's method with Armijo backtracking on the convex dual Σ Δv·f − y·M: phase 3 of the paper's Algorithms 1 and 2.
/// </summary>
internal sealed class DualNewton(EntropyProblem problem, Lapack lapack, Effort effort)
{
    // Below this Newton decrement the next step all but lands, so a proof or an audit may replace the next step.
    private const double Landing = 1e-8;

    // Below this, a proof that failed will not succeed after another step.
    private const double Landed = 1e-20;
    private const double Armijo = 1e-4;
    private const int MostFailedLandings = 6;

    private readonly NormalEquations _equations = new(problem.Count, lapack, problem.Profiler);
    private readonly double[] _gradient = new double[problem.Count];
    private readonly double[] _step = new double[problem.Count];
    private readonly double[] _trial = new double[problem.Count];
    private readonly double[] _residual = new double[problem.Count];

    /// <summary>Improves a solution until the meter shows the tolerance. False if the steps run out or stall.</summary>
    public bool Solve(Solution solution, double tolerance, NewtonBudget budget) =>
        Iterate(solution, budget, tolerance, roughDecrement: 0);

    /// <summary>
    /// Improves the multipliers, with no audit, until the decrement is small or the steps run out. False if they stall.
    /// </summary>
    public bool Approach(Solution solution, double decrement, NewtonBudget budget) =>
        Iterate(solution, budget, tolerance: 0, decrement);

    // Falling, but not yet quadratically: the Hessian is still changing, so corrections with this one would gain a
    // digit each.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsGatheringPace(double decrement, double previous) =>
        decrement > Math.Max(1e-13, 1e-3 * previous) && decrement < 0.3 * previous;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Iterate(Solution solution, NewtonBudget budget, double tolerance, double roughDecrement)
    {
        Span<double> y = solution.AsPolynomial();
        ReadOnlySpan<double> target = problem.StandardTarget;

        double mass = problem.NewtonSweep(y);
        int steps = budget.Steps;
        double halvings = budget.Halvings;
        double previous = double.PositiveInfinity;
        for (
            int failedLandings = 0;
            steps-- > 0 && failedLandings < MostFailedLandings && mass > 0 && double.IsFinite(mass);

        )
        {
            problem.Basis.MomentsFromTable(_residual);
            ShortVector.Combine(target, -1, _residual, _gradient);

            // A cold beam's standardised moments carry the round-off of the raw ones, so its decrement may never get
            // small.
            bool isNear = Math.Abs(_gradient[0]) <= 1e6 * tolerance;
            bool isBounded = isNear && problem.TryBound(y, tolerance);
            if (isBounded && problem.Meter.Error(problem.Target) <= tolerance)
            {
                return true;
            }

            if (
                !isBounded
                && isNear
                && problem.Basis.EstimateError(_gradient) <= tolerance
                && problem.Audit(y) <= tolerance
            )
            {
                return true;
            }

            if (!effort.TryStep() || !_equations.Factorise(problem.Basis.Table, problem.Unknowns))
            {
                return false;
            }

            _gradient.CopyTo(_step, 0);
            _equations.Solve(_step);
            double decrement = ShortVector.Dot(_gradient, _step);
            if (decrement < roughDecrement)
            {
                return true;
            }

            if (isBounded && decrement < Landing && problem.TryCorrect(solution, _step, decrement, tolerance))
            {
                return true;
            }

            bool expectsProof = isBounded && decrement > Landed && decrement < 0.01 * previous;
            if (decrement < Landing && !expectsProof && !IsGatheringPace(decrement, previous))
            {
                if (TryLand(y, tolerance))
                {
                    return true;
                }

                failedLandings += decrement > 0.7 * previous ? 1 : 0;
            }

            previous = decrement;
            if (!Backtrack(y, decrement, budget, ref mass, out double length))
            {
                return false;
            }

            halvings += Math.Log2(length);
            if (halvings < 0)
            {
                return false;
            }
        }

        return steps < 0 && roughDecrement > 0;
    }

    /// <summary>
    /// Takes the full step, then corrects with the same factorisation for as long as that gains digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLand(Span<double> y, double tolerance)
    {
        ShortVector.Combine(y, 1, _step, _trial);
        for (double previous = 1e-3; ; )
        {
            double error = problem.Audit(_trial);
            if (error <= tolerance)
            {
                _trial.CopyTo(y);
                return true;
            }

            if (!(error < 0.1 * previous))
            {
                return false;
            }

            ShortVector.Combine(problem.Target, -1, problem.Meter.Achieved, _residual);
            problem.Basis.Standardise(_residual);
            _equations.Solve(_residual);
            ShortVector.AddScaled(1, _residual, _trial);
            previous = error;
        }
    }

    /// <summary>Moves along the step, and leaves the table at the new point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Backtrack(Span<double> y, double decrement, NewtonBudget budget, ref double mass, out double length)
    {
        double gain = ShortVector.Dot(_step, problem.StandardTarget);

        // Near the optimum the true decrease is below the round-off of the mass, and a test without slack would stall.
        double slack = 1e-13 * mass;

        double shortest = budget.Halvings < 30 ? Math.ScaleB(0.5, -(int)budget.Halvings) : 1e-9;
        for (length = 1; length > shortest; )
        {
            ShortVector.Combine(y, length, _step, _trial);
            double trialMass = problem.NewtonSweep(_trial);
            double rise = trialMass - mass - (length * gain);
            if (rise <= slack - (Armijo * length * decrement))
            {
                _trial.CopyTo(y);
                mass = trialMass;
                return true;
            }

            // A huge rise is the polynomial blowing up in a corner of the grid, which halving would take long to undo.
            length *= rise < 1e8 ? 0.5 : 0.25;
        }

        return false;
    }
}
