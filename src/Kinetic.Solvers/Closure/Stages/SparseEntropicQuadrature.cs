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
    private readonly SeparableMaxwellian _maxwellian;

    public SparseEntropicQuadrature(VelocityGrid grid, int order, Lapack lapack, int directions = 0)
    {
        _attempts = new Attempts(grid, order, lapack, directions);
        _sparsity = new Sparsity(_attempts);
        _blending = new Blending(_attempts);
        _maxwellian = new SeparableMaxwellian(grid);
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

        Frame frame = cell.Frame;
        bool hasPast = state.TryAdoptFrame(ref frame);
        Regularisation last = state.RegularisationAt(options.Lambda);
        Problem.Pose(cell.Target, frame);
        Regularisation regularisation = last with { Age = last.Age + 1 };
        bool isWarm = hasPast && TryWarm(request, last, state);
        if (!isWarm)
        {
            state.Forget();
            Problem.Pose(cell.Target, cell.Frame);
            regularisation = SolveCold(request, last);
        }

        state.Record(Problem, Solution, regularisation, options.Lambda, _blending.Witness);
        double lambda = regularisation.Lower(request.Lambda);
        bool isThresholded =
            options.Threshold > 0
            && regularisation.Blend == 0
            && Solution.Measured.Error(cell.Target) <= request.Tolerance;
        double threshold = isThresholded ? _sparsity.Threshold(request, options.Threshold, lambda) : 0;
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
        if (_attempts.TryCold(request, request.Lambda))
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
        if (error > request.Tolerance && Solution.Measured.IsBound)
        {
            Problem.Measure(Solution);
            error = Solution.Measured.Error(request.Cell.Given);
        }

        error = Math.Min(error, double.MaxValue);
        bool isEquilibrium = regularisation.Blend == 1;

        // The Maxwellian takes no notice of a prior, so it is not that problem's answer even if it has the moments.
        bool isMet = error <= request.Tolerance && !(isEquilibrium && request.HasPrior);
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

        if (Counter.IsSpent && (status != ClosureStatus.Converged || threshold < options.Threshold))
        {
            status = ClosureStatus.StepLimit;
        }

        (double resolution, double containment) = request.Cell.Fit();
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
            _maxwellian.Fit(cell.Bulk);
            Problem.Penalty.SetWeight(_maxwellian);
        }
        else
        {
            Problem.Penalty.SetWeight(weight, 1 / cell.Unit);
        }
    }
}
