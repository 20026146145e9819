using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>The single tries that the stages are made of, and a copy of the best so far to fall back on.</summary>
internal sealed class Attempts
{
    // The most of a change in the moments that the cell's past may leave unexplained.
    private const double SmoothChange = 1e-3;

    private readonly Solution _kept;

    public Attempts(VelocityGrid grid, int order, Lapack lapack, int directions, Profiler? profiler)
    {
        Problem = new EntropyProblem(grid, order, profiler, certifies: true, directions: directions);
        Solver = new EntropySolver(Problem, lapack, Counter);
        Solution = new Solution(grid, order, directions);
        _kept = new Solution(grid, order);
        Best = new BestSoFar(Problem, lapack);
    }

    public EntropyProblem Problem { get; }

    public EntropySolver Solver { get; }

    public StepCounter Counter { get; } = new();

    public BestSoFar Best { get; }

    /// <summary>What the last try left.</summary>
    public Solution Solution { get; }

    public void Penalise(in Request request, double lambda)
    {
        Problem.Penalty.Apply(lambda, request.Prior);
        Problem.Penalty.ExcludeForbidden(Problem.Target, Problem.Basis.Layout);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryWarm(in Request request, double lambda, WarmState state)
    {
        if (state.WasNodal)
        {
            return false;
        }

        double tolerance = request.Tolerance;
        Penalise(request, lambda);
        double unexplained = state.Predict(Problem, Solution.AsPolynomial());

        // After a jump the past is no guide, and extrapolating it can land far away.
        if (unexplained < SmoothChange && Solver.Refine(Solution, tolerance))
        {
            return true;
        }

        state.LastMultipliers.CopyTo(Solution.Multipliers);
        return Solver.Refine(Solution, tolerance);
    }

    public bool TryCold(in Request request, double lambda)
    {
        Penalise(request, lambda);
        bool isSolved =
            Solver.Attempt(Solution, request.Tolerance, request.HasPrior, givesUpEarly: true)
            || Solver.Rescue(Solution, request.Tolerance, request.HasPrior);
        return Note(isSolved, request, lambda);
    }

    public bool TryRescue(in Request request, double lambda, double tolerance)
    {
        Penalise(request, lambda);
        return Note(Solver.Rescue(Solution, tolerance, request.HasPrior), request, lambda);
    }

    public void Keep() => _kept.CopyFrom(Solution);

    /// <summary>
    /// Goes back to the solution that was kept, which was found at this λ for the moments that are posed.
    /// </summary>
    public void Restore(in Request request, double lambda)
    {
        Penalise(request, lambda);
        Revert();
    }

    /// <summary>Goes back to the solution that was kept, under the penalty as it is.</summary>
    public void Revert()
    {
        Solution.CopyFrom(_kept);
        Problem.Measure(Solution);
    }

    private bool Note(bool isSolved, in Request request, double lambda)
    {
        if (!isSolved)
        {
            Best.Offer(Solution, request.Cell.Target, lambda);
        }

        return isSolved;
    }
}
