using Kinetic.Native;

namespace Kinetic.Solvers;

/// <summary>Solves an <see cref="EntropyProblem"/>: Newton first, and the interior-point rescue only if that fails.</summary>
/// <remarks>After a success the problem's meter holds the solution's moments.</remarks>
internal sealed class EntropySolver
{
    /// <summary>The arrays on the grid that a solver reserves. Most are touched only by the rescue.</summary>
    public const int FieldCount = 8;

    private const int NewtonSteps = 50;

    private readonly DualNewton _newton;
    private readonly InteriorPoint _rescue;
    private readonly ColdStart _start;

    public EntropySolver(VelocityGrid grid, int order, Lapack lapack)
    {
        Problem = new EntropyProblem(grid, order, lapack);
        _newton = new DualNewton(Problem);
        _rescue = new InteriorPoint(Problem, _newton);
        _start = new ColdStart(Problem, lapack);
    }

    public EntropyProblem Problem { get; }

    /// <summary>Newton alone, from the present multipliers.</summary>
    public bool Refine(double tolerance) => _newton.Solve(tolerance, NewtonSteps);

    /// <summary>Newton alone, from nothing.</summary>
    public bool Attempt(double tolerance, bool fromPrior)
    {
        _start.Guess(fromPrior);
        return Refine(tolerance);
    }

    /// <summary>The interior-point method, which needs no start.</summary>
    public bool Rescue(double tolerance) => _rescue.Solve(tolerance);
}
