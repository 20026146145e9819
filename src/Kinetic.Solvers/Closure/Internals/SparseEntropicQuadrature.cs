using System.Runtime.CompilerServices;
using Kinetic.Native;

namespace Kinetic.Solvers;

/// <summary>
/// Algorithm 1 of the paper, with a second solve on the kept nodes. When a cell cannot be solved as given, it gives up
/// as little as it can: first some of λ, then some of the moments, and the result says which.
/// </summary>
internal sealed class SparseEntropicQuadrature
{
    private readonly EntropySolver _solver;
    private readonly Penalty _penalty;
    private readonly SeparableMaxwellian _maxwellian;
    private readonly Blending _blending;
    private readonly double[] _beforeThreshold;
    private double _tolerance;

    public SparseEntropicQuadrature(VelocityGrid grid, int order, Lapack lapack)
    {
        _solver = new EntropySolver(grid, order, lapack);
        (_penalty, _maxwellian) = (new Penalty(Problem), new SeparableMaxwellian(grid));
        (_blending, _beforeThreshold) = (new Blending(_solver, _penalty, _maxwellian), new double[Problem.Count]);
    }

    public EntropyProblem Problem => _solver.Problem;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureResult Solve(ScaledCell cell, in ClosureOptions options, WarmState state, ReadOnlySpan<double> weight, ReadOnlySpan<double> prior)
    {
        (Problem.Iterations, _tolerance) = (0, options.Tolerance);
        double asked = options.Lambda == 0 ? 0 : Math.Clamp(options.Lambda / cell.Unit, double.Epsilon, double.MaxValue);
        double lambda = asked, threshold = options.Threshold, blend = 0;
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
                (lambda, threshold, blend) = isPossible ? (LowerLambda(lambda, prior), threshold, 0.0) : (0, 0, _blending.Solve(cell, _tolerance, prior));
            }
        }

        state.Record(Problem);
        threshold = threshold > 0 ? Threshold(threshold, lambda, prior) : 0;

        // The status goes by what was measured, however the solution was reached.
        double error = Math.Min(Problem.Meter.Error(cell.Given), double.MaxValue);
        ClosureStatus status = error > _tolerance ? (blend > 0 || !cell.FitsFlatAxes ? ClosureStatus.Blended : ClosureStatus.Inexact)
            : lambda < asked ? ClosureStatus.LambdaLowered
            : options.HasThreshold && threshold < options.Threshold ? ClosureStatus.ThresholdLowered
            : ClosureStatus.Converged;
        return new ClosureResult(status, Problem.Iterations, error, lambda == asked ? options.Lambda : lambda * cell.Unit, threshold, blend);
    }

    private void SetWeight(ScaledCell cell, ReadOnlySpan<double> weight)
    {
        if (weight.IsEmpty)
        {
            _maxwellian.Fit(cell.Bulk);
            _maxwellian.Fill(1, _penalty.Weight);
        }
        else
        {
            Fields.Scale(weight, 1 / cell.Unit, _penalty.Weight);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryWarm(WarmState state, double lambda, ReadOnlySpan<double> prior)
    {
        _penalty.Apply(lambda, prior);
        double unexplained = state.Predict(Problem);
        if (unexplained <= _tolerance && Problem.Audit(Problem.Multipliers) <= _tolerance)
        {
            return true;
        }

        // After a jump the past is no guide, and extrapolating it can land far away.
        if (unexplained < 1e-3 && _solver.Refine(_tolerance))
        {
            return true;
        }

        state.LastMultipliers.CopyTo(Problem.Multipliers);
        return _solver.Refine(_tolerance);
    }

    private void Penalise(double lambda, ReadOnlySpan<double> prior)
    {
        _penalty.Apply(lambda, prior);
        _penalty.ExcludeForbidden();
    }

    private bool TryCold(double lambda, ReadOnlySpan<double> prior)
    {
        Penalise(lambda, prior);
        return _solver.Attempt(_tolerance, fromPrior: !prior.IsEmpty) || _solver.Rescue(_tolerance);
    }

    /// <summary>Leaves the solution for about the largest λ that is within reach, given that 0 is, and returns that λ.</summary>
    private double LowerLambda(double lambda, ReadOnlySpan<double> prior)
    {
        // Far above the peak of w, every node is out of reach.
        lambda = Math.Min(lambda, 1e4 * _penalty.PeakWeight());
        double failed = 0, decades = 1;
        while (decades <= 128 && !TryCold(lambda * Math.Pow(10, -decades), prior))
        {
            (failed, decades) = (decades, 2 * decades);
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
        _ = isCurrent || TryCold(lambda, prior);
        return lambda;
    }

    /// <summary>Drops the nodes below ε and solves again. Lowers ε if the rest cannot hold the moments, and returns the one used.</summary>
    private double Threshold(double threshold, double lambda, ReadOnlySpan<double> prior)
    {
        bool wasNodal = Problem.IsNodal;
        Problem.Multipliers.CopyTo(_beforeThreshold, 0);
        for (int attempt = 0; attempt < 6; attempt++, threshold /= 1000)
        {
            _penalty.DropBelow(threshold);
            if (_solver.Refine(_tolerance) || _solver.Rescue(_tolerance))
            {
                return threshold;
            }

            // Back to the first solution. Node values cannot be rebuilt from multipliers, but the rescue repeats itself exactly.
            Penalise(lambda, prior);
            _beforeThreshold.CopyTo(Problem.Multipliers, 0);
            Problem.IsNodal = false;
            _ = wasNodal ? _solver.Rescue(_tolerance) : Problem.Audit(Problem.Multipliers) <= _tolerance;
        }

        return 0;
    }
}
