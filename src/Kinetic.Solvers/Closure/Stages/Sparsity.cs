using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>The searches for as much of λ and of the threshold as the moments allow.</summary>
internal sealed class Sparsity(Attempts attempts)
{
    // At this many times the peak of w, exp(−λ/w) is 0 at every node.
    private const double FarAbove = 1e4;

    private const double MostDecades = 128;

    // A try that fails can take this long. The search ends before it, so that the threshold still gets its turn.
    private const int StepsPerTry = 170;

    private readonly AlignedBuffer _values = attempts.Problem.Grid.NewField();

    /// <summary>From a solution at λ = 0, leaves the one for about the largest λ within reach.</summary>
    /// <param name="request">Its λ has failed.</param>
    /// <param name="hint">The answer of the solve before, or 0.</param>
    /// <returns>How many powers of ten that λ is below the request's.</returns>
    public double LowerLambda(in Request request, double hint)
    {
        // Far above the peak of w, every node is out of reach.
        double first = Math.Max(
            0,
            Math.Log10(request.Lambda) - Math.Log10(FarAbove * attempts.Problem.Penalty.PeakWeight)
        );
        double failed = first;
        double solved = double.PositiveInfinity;
        double trial = hint > first && double.IsFinite(hint) ? hint : first + 2;
        attempts.Keep();
        while (solved - failed > 1 && trial - first <= MostDecades && attempts.Counter.StepsLeft > StepsPerTry)
        {
            if (
                attempts.TryRescue(request, new Regularisation(Decades: trial).Lower(request.Lambda), request.Tolerance)
            )
            {
                attempts.Keep();
                solved = trial;
            }
            else
            {
                failed = trial;
            }

            trial = double.IsFinite(solved) ? (failed + solved) / 2 : first + (4 * (failed - first));
        }

        attempts.Restore(request, new Regularisation(Decades: solved).Lower(request.Lambda));
        return solved;
    }

    /// <summary>
    /// Drops the nodes below ε and solves again. Lowers ε if the rest cannot hold the moments, and returns the one
    /// used.
    /// </summary>
    public double Threshold(in Request request, double threshold, double lambda)
    {
        EntropyProblem problem = attempts.Problem;
        Solution solution = attempts.Solution;
        attempts.Keep();
        for (int attempt = 0; attempt < 6 && !attempts.Counter.IsSpent; attempt++)
        {
            problem.Expand(solution, _values.Span[..problem.Grid.Count]);
            problem.Penalty.DropBelow(threshold, _values);
            if (
                attempts.Solver.Refine(solution, request.Tolerance)
                || attempts.Solver.Rescue(solution, request.Tolerance, request.HasPrior)
            )
            {
                return threshold;
            }

            attempts.Restore(request, lambda);
            threshold /= 1000;
        }

        return 0;
    }
}
