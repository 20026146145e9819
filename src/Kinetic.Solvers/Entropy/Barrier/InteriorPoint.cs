using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy.Barrier;

/// <summary>
/// The rescue when Newton crawls: Mehrotra's primal-dual iteration, with the node masses as variables of their own.
/// They move linearly, so a polynomial that overshoots in the grid's corners cannot blow them up. Its normal matrix is
/// again a table of moments.
/// </summary>
internal sealed class InteriorPoint(EntropyProblem problem, DualNewton newton, Lapack lapack, StepCounter counter)
{
    // A step this short makes no progress.
    private const double StalledLength = 1e-4;

    private const int MostSteps = 150;

    // The few nodes that block a step are held at a tenth of their value instead, and the next step makes up for it.
    private const double PastBoundary = 2;

    // Newton finishes in a few steps from here, and leaves none of the barrier's mass in the far nodes.
    private const double FirstPolishGap = 3e-3;
    private const double NearDualError = 1e-3;

    // If it never does, that mass, about the gap Σ x·z, must be too small to show in the next moments.
    private const double FinalGap = 1e-22;
    private const double DualTolerance = 1e-6;

    // Moments within round-off of impossible leave f almost no freedom, and the gap may stop falling. It bounds the
    // entropy that is missed.
    private const double UsableGap = 1e-4;
    private const int Patience = 8;

    private static readonly NewtonBudget Polish = new(Steps: 15, Halvings: 1);

    private readonly BarrierNodes _nodes = new(problem);
    private readonly NormalEquations _equations = new(problem.Count, lapack, problem.Profiler);
    private readonly double[] _y = new double[problem.Count];
    private readonly double[] _step = new double[problem.Count];
    private readonly double[] _lack = new double[problem.Count];
    private readonly double[] _perAim = new double[problem.Count];
    private readonly double[] _perTrust = new double[problem.Count];

    /// <summary>Solves from the solution's multipliers, which need only be a Gaussian.</summary>
    /// <returns>False if the moments are out of reach. The multipliers are then the best evidence of that, and the nodes the last f.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve(Solution solution, double tolerance)
    {
        using Profiler.Scope timed = problem.Profiler.Time(Work.Rescue);
        counter.CountRescue();
        solution.Multipliers.CopyTo(_y, 0);

        // A node grows only slowly once its slack dwarfs the gap, so a strong penalty needs a wide first gap, and a p
        // as far down.
        double gap = Math.Clamp(problem.Penalty.Depth() * 1e-3, 1, 1e3);
        _y[0] -= gap - 1;
        bool hasNodes = _nodes.Start(_y, gap);
        if (hasNodes && Iterate(solution, tolerance))
        {
            return true;
        }

        _y.CopyTo(solution.AsPolynomial());
        if (hasNodes)
        {
            _nodes.GetValues(solution.AsNodes());
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Iterate(Solution solution, double tolerance)
    {
        double polishGap = FirstPolishGap;
        double milestone = double.MaxValue;
        double length = 0;
        bool holdsMoments = false;
        int stalls = 0;
        int idle = 0;
        for (int step = 0; ; step++)
        {
            Linearising now = _nodes.Linearise(_y, length, holdsMoments, _lack);

            if (!double.IsFinite(now.Gap + now.DualError) || ProvesImpossible(now.Highest))
            {
                return false;
            }

            bool isNear = now.DualError < NearDualError && now.Gap < UsableGap;
            if (now.Gap < polishGap && now.DualError < NearDualError)
            {
                _y.CopyTo(solution.AsPolynomial());
                Verdict verdict = ExactDual.Solve(newton, problem, solution, tolerance, Polish);
                if (verdict is Verdict.Solved or Verdict.TooFewUnknowns)
                {
                    return verdict == Verdict.Solved;
                }

                polishGap = 0.01 * now.Gap;
            }

            bool isLast = step == MostSteps || stalls == Patience;
            bool isSlow = step >= 40 || polishGap < 1e-10;
            double error = isNear && (isSlow || isLast) ? Measure(solution) : 1;
            idle++;
            if (now.Gap < milestone || error > tolerance)
            {
                milestone = 0.7 * now.Gap;
                idle = 0;
            }

            if (
                error <= tolerance
                && now.DualError < DualTolerance
                && (now.Gap < FinalGap || isLast || idle >= Patience)
            )
            {
                return true;
            }

            if (
                isLast
                || !counter.TryStep()
                || !_equations.TryFactorise(_nodes.Table, problem.Unknowns, out CholeskyFactor factor)
            )
            {
                return false;
            }

            Fields.Scale(_lack, -1, _lack);
            ShortVector.AddScaled(holdsMoments ? 0 : 1, problem.StandardTarget, _lack);
            length = FindStep(factor, now.Gap);
            ShortVector.AddScaled(length, _step, _y);
            stalls = length < StalledLength ? stalls + 1 : 0;

            // The targets' last digits may be out of any f's reach, so once the moments are well met they are only
            // held.
            holdsMoments = error <= 0.25 * tolerance;
        }
    }

    /// <summary>
    /// The predictor, then the corrector. Leaves the change of the multipliers, and returns how much of it to take.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindStep(in CholeskyFactor factor, double gap)
    {
        _lack.CopyTo(_step, 0);
        factor.Solve(_step);
        Predicting predictor = _nodes.Predict(_step, _perAim, _perTrust);
        double length = Math.Min(1, 1 / predictor.Fall);
        double gapAfter = (gap * (1 - length)) - (length * length * predictor.Curvature);
        double centring = Math.Pow(Math.Clamp(gapAfter / gap, 0, 1), 3);
        double mu = Math.Max(centring * gap, 0.01 * FinalGap) / _nodes.Alive;

        // After a short predictor the full second-order term is far too large, and the iterates would run away.
        double trust = Math.Sqrt(length);
        ShortVector.Combine(_lack, -mu, _perAim, _step);
        ShortVector.AddScaled(-trust, _perTrust, _step);
        factor.Solve(_step);
        return Math.Min(1, PastBoundary * _nodes.Correct(_step, mu, trust));
    }

    // Under any non-negative f of unit mass the mean of p is at most its highest value. The targets make that mean y·M.
    private bool ProvesImpossible(double highest) => problem.LeastMean(_y, problem.StandardTarget) - highest > 1;

    private double Measure(Solution solution)
    {
        _y.CopyTo(solution.AsPolynomial());
        _nodes.GetValues(solution.AsNodes());
        return problem.Measure(solution);
    }
}
