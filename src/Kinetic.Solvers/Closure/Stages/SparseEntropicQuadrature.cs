using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// Algorithm 1 of the paper, with a second solve on the kept nodes. When a cell cannot be solved as given, it gives up
/// as little as it can: first some of λ, then some of the moments, and the result says which.
/// </summary>
internal sealed class SparseEntropicQuadrature
{
    // A cell whose λ was lowered tries the whole of it again after this many solves.
    private const int RetryAge = 32;

    private readonly Attempts _attempts;
    private readonly Sparsity _sparsity;
    private readonly Blending _blending;
    private readonly FactorProducts _maxwellian;

    public SparseEntropicQuadrature(
        VelocityGrid grid,
        int order,
        Lapack lapack,
        int directions = 0,
        Profiler? profiler = null
    )
    {
        _attempts = new Attempts(grid, order, lapack, directions, profiler);
        _sparsity = new Sparsity(_attempts);
        _blending = new Blending(_attempts);
        _maxwellian = new FactorProducts(grid);
    }

    public EntropyProblem Problem => _attempts.Problem;

    public Solution Solution => _attempts.Solution;

    public StepCounter Counter => _attempts.Counter;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureResult Solve(
        ScaledCell cell,
        in ClosureOptions options,
        WarmState state,
        ReadOnlySpan<double> weight,
        ReadOnlySpan<double> prior
    )
    {
        Request request = new(cell, options, prior);
        Counter.Begin(options.MaxSteps, options.Cancellation);
        if (request.Lambda > 0 || options.Threshold > 0)
        {
            SetWeight(cell, weight);
        }

        _attempts.Best.Clear();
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

        Regularisation last = state.RegularisationAt(options.Lambda);
        Regularisation regularisation = last with { Age = last.Age + 1 };
        bool isWarm = hasPast && TryWarm(request, last, state);
        if (!isWarm)
        {
            state.Forget();
            Problem.Pose(cell.Target, own);
            regularisation = PreferBest(request, SolveCold(request, last));
        }

        state.Record(Problem, Solution, regularisation, options.Lambda, _blending.Witness);
        double lambda = regularisation.Lower(request.Lambda);
        bool isThresholded =
            options.Threshold > 0
            && regularisation.Blend == 0
            && Solution.Measured.Error(cell.Target) <= request.Tolerance;
        double threshold = isThresholded ? _sparsity.Threshold(request, options.Threshold, lambda) : 0;
        if (options.Tolerance < request.Tolerance && regularisation.Blend == 0)
        {
            Tighten(request, options.Tolerance);
        }

        return Judge(request, options, regularisation, threshold, isWarm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryWarm(in Request request, in Regularisation last, WarmState state)
    {
        if (last.IsNone)
        {
            return _attempts.TryWarm(request, request.Lambda, state);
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
        return _attempts.TryWarm(request, lambda, state) || _attempts.TryRescue(request, lambda, request.Tolerance);
    }

    private Regularisation SolveCold(in Request request, in Regularisation last)
    {
        // Whatever λ costs, the moments get their turn without it.
        Counter.Reserve(request.Lambda > 0 ? 2 * (Counter.StepsLeft / 5) : 0);
        bool isSolved = _attempts.TryCold(request, request.Lambda);
        if (request.Lambda > 0)
        {
            Counter.Reserve(0);
        }

        if (isSolved)
        {
            return default;
        }

        if (request.Lambda > 0 && _attempts.TryCold(request, 0))
        {
            return new Regularisation(Decades: _sparsity.LowerLambda(request, last.Decades));
        }

        return new Regularisation(
            _blending.Solve(request, last.Blend),
            request.Lambda > 0 ? double.PositiveInfinity : 0
        );
    }

    /// <summary>Takes the best f of the failed tries in place of a blend, if that is nearer and the blend proves nothing.</summary>
    private Regularisation PreferBest(in Request request, in Regularisation found)
    {
        BestSoFar best = _attempts.Best;
        double error = Solution.Measured.Error(request.Cell.Target);
        double enough = Counter.IsSpent ? error : Math.Min(error, Blending.Nearly);
        if (found.Blend == 0 || !(best.Error < enough))
        {
            return found;
        }

        _attempts.Keep();
        if (best.Take(request.Cell, Solution) < enough)
        {
            return new Regularisation(Decades: request.Lambda > 0 ? Math.Log10(request.Lambda / best.Lambda) : 0);
        }

        _attempts.Restore(request, 0);
        return found;
    }

    /// <summary>Goes on from the stages' tolerance toward a tighter one, as far as round-off lets it.</summary>
    private void Tighten(in Request request, double tolerance)
    {
        double error = Solution.Measured.Error(request.Cell.Target);
        if (error <= tolerance || error > request.Tolerance)
        {
            return;
        }

        bool isNodal = Solution.IsNodal;
        _attempts.Keep();
        for (double aim = tolerance; aim < error; aim *= 10)
        {
            if (
                isNodal
                    ? _attempts.Solver.Rescue(Solution, aim, request.HasPrior)
                    : _attempts.Solver.Refine(Solution, aim)
            )
            {
                return;
            }

            _attempts.Revert();
            error = Solution.Measured.Error(request.Cell.Target);
        }
    }

    // The status goes by what was measured, however the solution was reached.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureResult Judge(
        in Request request,
        in ClosureOptions options,
        in Regularisation regularisation,
        double threshold,
        bool isWarm
    )
    {
        double error = Solution.Measured.Error(request.Cell.Given);
        if (error > options.Tolerance && Solution.Measured.IsBound)
        {
            Problem.Measure(Solution);
            error = Solution.Measured.Error(request.Cell.Given);
        }

        error = Math.Min(error, double.MaxValue);
        bool isEquilibrium = regularisation.Blend == 1;

        // The Maxwellian takes no notice of a prior, so it is not that problem's answer even if it has the moments.
        bool isMet = error <= options.Tolerance && !(isEquilibrium && request.HasPrior);
        double lambda = regularisation.Lower(options.Lambda);
        ClosureStatus status = ClosureStatus.Converged;
        if (!isMet)
        {
            status =
                regularisation.Blend > 0 || !request.Cell.FitsFlatAxes ? ClosureStatus.Blended : ClosureStatus.Inexact;
        }
        else if (lambda < options.Lambda)
        {
            status = ClosureStatus.LambdaLowered;
        }
        else if (options.HasThreshold && threshold < options.Threshold)
        {
            status = ClosureStatus.ThresholdLowered;
        }

        // A lower λ or default threshold is an answer in itself, however the search for it ended.
        if (Counter.IsSpent && (!isMet || status == ClosureStatus.ThresholdLowered))
        {
            status = ClosureStatus.StepLimit;
        }

        (double resolution, double containment) = request.Cell.Bulk.FitTo(Problem.Grid);
        return new ClosureResult(status, Counter.Steps, error, lambda, threshold, isMet ? 0 : regularisation.Blend)
        {
            Stage =
                isEquilibrium ? ClosureStage.Equilibrium
                : Counter.Rescues > 0 ? ClosureStage.Rescue
                : isWarm ? ClosureStage.WarmStart
                : ClosureStage.Newton,
            Resolution = resolution,
            Containment = containment,
        };
    }

    private void SetWeight(ScaledCell cell, ReadOnlySpan<double> weight)
    {
        if (weight.IsEmpty)
        {
            FittedMaxwellian.Fit(Problem.Grid, cell.Bulk, _maxwellian.Factors);
            Problem.Penalty.SetWeight(_maxwellian);
        }
        else
        {
            Problem.Penalty.SetWeight(weight, 1 / cell.Unit);
        }
    }
}
