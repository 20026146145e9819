using Kinetic.Native;

namespace Kinetic.Solvers.Entropy;

/// <summary>Solves an <see cref="EntropyProblem"/>: Newton first, and the interior-point rescue only if that fails.</summary>
/// <remarks>After a success the problem's meter holds the solution's moments.</remarks>
internal sealed class EntropySolver
{
    /// <summary>The arrays on the grid that a solver reserves. Most are touched only by the rescue.</summary>
    public const int FieldCount = 9;
    private const int NewtonSteps = 50;
    private readonly DualNewton _newton;
    private readonly InteriorPoint _rescue;
    private readonly ColdStart _start;

    public EntropySolver(EntropyProblem problem, Lapack lapack, Effort effort)
    {
        _newton = new DualNewton(problem, lapack, effort);
        _rescue = new InteriorPoint(problem, _newton, lapack, effort);
        _start = new ColdStart(problem, lapack, effort);
    }

    /// <summary>Newton alone, from the solution's multipliers.</summary>
    public bool Refine(Solution solution, double tolerance) => _newton.Solve(solution, tolerance, NewtonSteps);

    /// <summary>Newton alone, from nothing.</summary>
    public bool Attempt(Solution solution, double tolerance, bool fromPrior)
    {
        _start.Guess(solution.AsPolynomial(), fromPrior);
        return Refine(solution, tolerance);
    }

    /// <summary>The interior-point method, which needs no start.</summary>
    public bool Rescue(Solution solution, double tolerance) => _rescue.Solve(solution, tolerance);
}
