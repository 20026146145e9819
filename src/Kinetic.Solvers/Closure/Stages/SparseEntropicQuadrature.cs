using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>Algorithm 1 of the paper: from moments, the f of greatest entropy less λ times the L1 norm of f/w.</summary>
internal sealed class SparseEntropicQuadrature
{
    private readonly Attempts _attempts;
    private readonly Sparsity _sparsity;
    private readonly DualSearch _dual;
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
        _dual = new DualSearch(_attempts, _sparsity);
        _maxwellian = new FactorProducts(grid);
    }

    public EntropyProblem Problem => _attempts.Problem;

    public Solution Solution => _attempts.Solution;

    public StepCounter Counter => _attempts.Counter;

    /// <param name="cell">The moments M.</param>
    /// <param name="options">The penalty λ and the threshold ε.</param>
    /// <param name="state">The cell's past, if it has one.</param>
    /// <param name="weight">The paper's w, or nothing for the cell's Maxwellian.</param>
    /// <param name="prior">The paper's φ, or nothing for plain entropy.</param>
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

        // Phase 1: the weight, which matters only to λ and ε.
        if (request.Lambda > 0 || options.Threshold > 0)
        {
            SetWeight(cell, weight);
        }

        // Phases 2 and 3: a start for the multipliers, and Newton's method on the dual.
        (Regularisation regularisation, bool isWarm) = _dual.Solve(request, options.Lambda, state);

        // Phase 4: drop the nodes with f < ε·w. Unlike the paper, solve again on the rest, so that the moments hold.
        bool hasMoments = regularisation.Blend == 0;
        double threshold = 0;
        if (options.Threshold > 0 && hasMoments && Solution.Measured.Error(cell.Target) <= request.Tolerance)
        {
            threshold = _sparsity.Threshold(request, options.Threshold, regularisation.Lower(request.Lambda));
        }

        if (options.Tolerance < request.Tolerance && hasMoments)
        {
            _dual.Tighten(request, options.Tolerance);
        }

        return Judgement.Of(_attempts, request, options, regularisation, threshold, isWarm);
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
