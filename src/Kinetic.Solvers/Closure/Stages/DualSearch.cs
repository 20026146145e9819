using System.Runtime.CompilerServices;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// Finds a cell's multipliers, from its past if it has one. When it cannot be solved as given, this gives up as little as
/// it can: first some of λ, then some of the moments.
/// </summary>
internal sealed class DualSearch(Attempts attempts, Sparsity sparsity)
{
    // A cell whose λ was lowered tries the whole of it again after this many solves.
    private const int RetryAge = 32;

    private readonly Blending _blending = new(attempts);

    private EntropyProblem Problem => attempts.Problem;

    private Solution Solution => attempts.Solution;

    private StepCounter Counter => attempts.Counter;

    /// <summary>Returns what was given up, and whether the past served.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Regularisation Regularisation, bool IsWarm) Solve(in Request request, double givenLambda, WarmState state)
    {
        ScaledCell cell = request.Cell;
        attempts.Best.Clear();
        Frame own = cell.Frame;
        Frame frame = own;
        bool hasPast = state.TryAdoptFrame(ref frame);
        Problem.Pose(cell.Target, frame);
        if (Problem.HasNoisyMoments || own.IsNoisy(Problem.Basis.Layout.Order))
        {
            // The moments leave some multipliers open, and those would keep whatever the past had put there.
            state.Forget();
            hasPast = false;
        }

        Regularisation last = state.RegularisationAt(givenLambda);
        Regularisation regularisation = last with { Age = last.Age + 1 };
        bool isWarm = hasPast && TryWarm(request, last, state);
        if (!isWarm)
        {
            state.Forget();
            Problem.Pose(cell.Target, own);
            regularisation = PreferBest(request, SolveCold(request, last));
        }

        state.Record(Problem, Solution, regularisation, givenLambda, _blending.Separator);
        return (regularisation, isWarm);
    }

    /// <summary>Goes on from the stages' tolerance toward a tighter one, as far as round-off lets it.</summary>
    public void Tighten(in Request request, double tolerance)
    {
        double error = Solution.Measured.Error(request.Cell.Target);
        if (error <= tolerance || error > request.Tolerance)
        {
            return;
        }

        bool isNodal = Solution.IsNodal;
        attempts.Keep();
        for (double aim = tolerance; aim < error; aim *= 10)
        {
            if (
                isNodal
                    ? attempts.Solver.Rescue(Solution, aim, request.HasPrior)
                    : attempts.Solver.Refine(Solution, aim)
            )
            {
                return;
            }

            attempts.Revert();
            error = Solution.Measured.Error(request.Cell.Target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryWarm(in Request request, in Regularisation last, WarmState state)
    {
        if (last.IsNone)
        {
            return attempts.TryWarm(request, request.Lambda, state);
        }

        if (last.Blend > 0)
        {
            return _blending.TryRepeat(request, last.Blend, state);
        }

        if (last.Age >= RetryAge)
        {
            return false;
        }

        double lambda = last.Lower(request.Lambda);
        return attempts.TryWarm(request, lambda, state) || attempts.TryRescue(request, lambda, request.Tolerance);
    }

    private Regularisation SolveCold(in Request request, in Regularisation last)
    {
        // Whatever λ costs, the moments get their turn without it.
        Counter.Reserve(request.Lambda > 0 ? 2 * (Counter.StepsLeft / 5) : 0);
        bool isSolved = attempts.TryCold(request, request.Lambda);
        if (request.Lambda > 0)
        {
            Counter.Reserve(0);
        }

        if (isSolved)
        {
            return default;
        }

        if (request.Lambda > 0 && attempts.TryCold(request, 0))
        {
            return new Regularisation(Decades: sparsity.LowerLambda(request, last.Decades));
        }

        return new Regularisation(
            _blending.Solve(request, last.Blend),
            request.Lambda > 0 ? double.PositiveInfinity : 0
        );
    }

    /// <summary>Takes the best f of the failed tries in place of a blend, if that is nearer and the blend proves nothing.</summary>
    private Regularisation PreferBest(in Request request, in Regularisation found)
    {
        BestSoFar best = attempts.Best;
        double error = Solution.Measured.Error(request.Cell.Target);
        double enough = Counter.IsSpent ? error : Math.Min(error, Blending.Nearly);
        if (found.Blend == 0 || !(best.Error < enough))
        {
            return found;
        }

        attempts.Keep();
        if (best.Take(request.Cell, Solution) < enough)
        {
            return new Regularisation(Decades: request.Lambda > 0 ? Math.Log10(request.Lambda / best.Lambda) : 0);
        }

        attempts.Restore(request, 0);
        return found;
    }
}
