using Kinetic.Native;
using Kinetic.Solvers.Entropy.Barrier;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Solves an <see cref="EntropyProblem"/>: Newton first, and the interior-point rescue only if that fails.
/// </summary>
internal sealed class EntropySolver
{
    /// <summary>The round-off in a standardised moment at which its multiplier is fixed, when Newton's method stalls.</summary>
    public const double MostNoise = 1e-2;
    private const double LeastNoise = 1e-6;

    /// <summary>The arrays on the grid that a solver reserves. Most are touched only by the rescue.</summary>
    public const int FieldCount = 10;

    private static readonly NewtonBudget Patient = new(Steps: 50);
    private static readonly NewtonBudget Impatient = Patient with { Halvings = 3 };
    private readonly EntropyProblem _problem;
    private readonly StepCounter _counter;
    private readonly DualNewton _newton;
    private readonly InteriorPoint _rescue;
    private readonly ColdStart _start;

    public EntropySolver(EntropyProblem problem, Lapack lapack, StepCounter counter)
    {
        _problem = problem;
        _counter = counter;
        _newton = new DualNewton(problem.Count, lapack, counter, problem.Profiler);
        _rescue = new InteriorPoint(problem, _newton, lapack, counter);
        _start = new ColdStart(problem, _newton, lapack, counter);
    }

    // A solve frees the multipliers of noisier moments only as the tolerance forces it to.
    private static ReadOnlySpan<double> NoiseLimits => [LeastNoise, MostNoise];

    /// <summary>Newton alone, from the solution's multipliers.</summary>
    public bool Refine(Solution solution, double tolerance) => Refine(solution, tolerance, Patient);

    /// <summary>Newton alone, from nothing. With a rescue to follow, it gives up as soon as it crawls.</summary>
    public bool Attempt(Solution solution, double tolerance, bool fromPrior, bool givesUpEarly) =>
        _start.TryGuess(solution.AsPolynomial(), fromPrior, solution.Table)
        && Refine(solution, tolerance, givesUpEarly ? Impatient : Patient);

    /// <summary>
    /// The interior-point method, which needs no start. After a failure the multipliers are its last.
    /// </summary>
    public bool Rescue(Solution solution, double tolerance, bool fromPrior)
    {
        foreach (double limit in NoiseLimits)
        {
            if (_problem.FixNoisy(limit) && RescueOnce(solution, tolerance, fromPrior))
            {
                return true;
            }
        }

        _problem.FreeAll();
        return RescueOnce(solution, tolerance, fromPrior);
    }

    private bool Refine(Solution solution, double tolerance, NewtonBudget budget)
    {
        foreach (double limit in NoiseLimits)
        {
            if (_problem.FixNoisy(limit) && RefineOnce(solution, tolerance, budget))
            {
                return true;
            }
        }

        _problem.FixOdd(solution.AsPolynomial(), tolerance);
        return RefineOnce(solution, tolerance, budget);
    }

    private bool RefineOnce(Solution solution, double tolerance, NewtonBudget budget) =>
        ExactDual.Solve(_newton, _problem, solution, tolerance, budget) == Verdict.Solved;

    private bool RescueOnce(Solution solution, double tolerance, bool fromPrior)
    {
        if (_counter.IsSpent)
        {
            return false;
        }

        _start.SetGaussian(solution.AsPolynomial(), fromPrior, solution.Table);
        return _rescue.Solve(solution, tolerance);
    }
}
