using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// Algorithm 1 of the paper, with a second solve on the kept nodes. When a cell cannot be solved as given, it gives up
/// as little as it can: first some of λ, then some of the moments, and the result says which.
/// </summary>
internal sealed class SparseEntropicQuadrature
{
    private readonly EntropySolver _solver;
    private readonly Effort _effort = new();
    private readonly AlignedBuffer _values;
    private readonly SeparableMaxwellian _maxwellian;
    private readonly Blending _blending;
    private readonly double[] _beforeThreshold;
    private double _tolerance;

    public SparseEntropicQuadrature(VelocityGrid grid, int order, Lapack lapack)
    {
        Problem = new EntropyProblem(grid, order);
        Solution = new Solution(grid, Problem.Count);
        _solver = new EntropySolver(Problem, lapack, _effort);
        _maxwellian = new SeparableMaxwellian(grid);
        _blending = new Blending(Problem, _solver);
        _beforeThreshold = new double[Problem.Count];
        _values = grid.NewField();
    }

    public EntropyProblem Problem { get; }

    public Solution Solution { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureResult Solve(
        ScaledCell cell,
        in ClosureOptions options,
        WarmState state,
        ReadOnlySpan<double> weight,
        ReadOnlySpan<double> prior
    )
    {
        _effort.Begin();
        _tolerance = options.Tolerance;
        double asked =
            options.Lambda == 0 ? 0 : Math.Clamp(options.Lambda / cell.Unit, double.Epsilon, double.MaxValue);
        double lambda = asked;
        double threshold = options.Threshold;
        double blend = 0;
        if (lambda > 0 || threshold > 0)
        {
            SetWeight(cell, weight);
        }

        Frame frame = cell.Frame;
        bool isWarm = state.TryAdoptFrame(ref frame);
        Problem.Pose(cell.Target, frame);
        if (!(isWarm && TryWarm(state, lambda, prior)))
        {
            state.Forget();
            if (!TryCold(lambda, prior))
            {
                bool isPossible = lambda > 0 && TryCold(0, prior);
                (lambda, threshold, blend) = isPossible
                    ? (LowerLambda(lambda, prior), threshold, 0.0)
                    : (0, 0, _blending.Solve(Solution, cell, _tolerance, prior));
            }
        }

        state.Record(Problem, Solution);
        threshold = threshold > 0 ? Threshold(threshold, lambda, prior) : 0;

        // The status goes by what was measured, however the solution was reached.
        double error = Math.Min(Problem.Meter.Error(cell.Given), double.MaxValue);
        ClosureStatus status =
            error > _tolerance ? (blend > 0 || !cell.FitsFlatAxes ? ClosureStatus.Blended : ClosureStatus.Inexact)
            : lambda < asked ? ClosureStatus.LambdaLowered
            : options.HasThreshold && threshold < options.Threshold ? ClosureStatus.ThresholdLowered
            : ClosureStatus.Converged;
        return new ClosureResult(
            status,
            _effort.Steps,
            error,
            lambda == asked ? options.Lambda : lambda * cell.Unit,
            threshold,
            blend
        );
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryWarm(WarmState state, double lambda, ReadOnlySpan<double> prior)
    {
        Problem.Penalty.Apply(lambda, prior);
        double unexplained = state.Predict(Problem, Solution.AsPolynomial());
        if (unexplained <= _tolerance && Problem.Audit(Solution.Multipliers) <= _tolerance)
        {
            return true;
        }

        // After a jump the past is no guide, and extrapolating it can land far away.
        if (unexplained < 1e-3 && _solver.Refine(Solution, _tolerance))
        {
            return true;
        }

        state.LastMultipliers.CopyTo(Solution.Multipliers);
        return _solver.Refine(Solution, _tolerance);
    }

    private void Penalise(double lambda, ReadOnlySpan<double> prior)
    {
        Problem.Penalty.Apply(lambda, prior);
        Problem.Penalty.ExcludeForbidden(Problem.Target, Problem.Basis.Layout);
    }

    private bool TryCold(double lambda, ReadOnlySpan<double> prior)
    {
        Penalise(lambda, prior);
        return _solver.Attempt(Solution, _tolerance, fromPrior: !prior.IsEmpty) || _solver.Rescue(Solution, _tolerance);
    }

    /// <summary>Leaves the solution for about the largest λ that is within reach, given that 0 is, and returns that λ.</summary>
    private double LowerLambda(double lambda, ReadOnlySpan<double> prior)
    {
        // Far above the peak of w, every node is out of reach.
        lambda = Math.Min(lambda, 1e4 * Problem.Penalty.PeakWeight);
        double failed = 0;
        double decades = 1;
        while (decades <= 128 && !TryCold(lambda * Math.Pow(10, -decades), prior))
        {
            failed = decades;
            decades = 2 * decades;
        }

        bool isCurrent = decades <= 128;
        while (decades <= 128 && decades - failed > 1)
        {
            double middle = (failed + decades) / 2;
            isCurrent = TryCold(lambda * Math.Pow(10, -middle), prior);
            (failed, decades) = isCurrent ? (failed, middle) : (middle, decades);
        }

        // A cold solve depends on nothing before it, so repeating one that succeeded succeeds.
        lambda = decades <= 128 ? lambda * Math.Pow(10, -decades) : 0;
        if (!isCurrent)
        {
            TryCold(lambda, prior);
        }

        return lambda;
    }

    /// <summary>Drops the nodes below ε and solves again. Lowers ε if the rest cannot hold the moments, and returns the one used.</summary>
    private double Threshold(double threshold, double lambda, ReadOnlySpan<double> prior)
    {
        bool wasNodal = Solution.IsNodal;
        Solution.Multipliers.CopyTo(_beforeThreshold, 0);
        for (int attempt = 0; attempt < 6; attempt++, threshold /= 1000)
        {
            Problem.Expand(Solution, _values.Span[..Problem.Grid.Count]);
            Problem.Penalty.DropBelow(threshold, _values);
            if (_solver.Refine(Solution, _tolerance) || _solver.Rescue(Solution, _tolerance))
            {
                return threshold;
            }

            // Back to the first solution. Node values cannot be rebuilt from multipliers, but the rescue repeats itself exactly.
            Penalise(lambda, prior);
            _beforeThreshold.CopyTo(Solution.AsPolynomial());
            if (wasNodal)
            {
                _solver.Rescue(Solution, _tolerance);
            }
            else
            {
                Problem.Audit(Solution);
            }
        }

        return 0;
    }
}
