using System.Numerics.Tensors;
using Kinetic.Native;
using Kinetic.Solvers.Entropy.Barrier;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Finds first multipliers for a problem. Where the gas is smooth on the scale of the nodes, it takes the damped early
/// steps on a coarser grid, which has a coarser one in turn, so that the real grid sees only the last few.
/// </summary>
internal sealed class ColdStart
{
    // A coarse grid gives only a start.
    private const double CoarseTolerance = 1e-4;

    private const int CoarsestAxis = 16;
    private const double RoughDecrement = 1e-6;

    // Past this mass a coarser grid's polynomial has blown up between its nodes, and a step would undo one e-fold.
    private const double MostMass = 1e3;

    private readonly EntropyProblem _problem;
    private readonly DualNewton _newton;
    private readonly Level? _coarse;

    public ColdStart(EntropyProblem problem, DualNewton newton, Lapack lapack, StepCounter counter)
    {
        _problem = problem;
        _newton = newton;
        int order = problem.Basis.Layout.Order;
        VelocityGrid grid = new(Coarsen(problem.Grid.X), Coarsen(problem.Grid.Y), Coarsen(problem.Grid.Z));
        if (3L * grid.Count <= problem.Grid.Count && problem.Grid.Count > 4096)
        {
            EntropyProblem coarse = new(grid, order, problem.Profiler);
            _coarse = new Level(
                coarse,
                new Solution(grid, order),
                new ColdStart(coarse, newton, lapack, counter),
                new InteriorPoint(coarse, newton, lapack, counter)
            );
        }
    }

    private bool HasCoarseStart =>
        _problem.Penalty.Offset.IsEmpty
        && !_problem.HasNoisyMoments
        && _coarse is not null
        && Resolves(_coarse.Problem.Grid, _problem.Basis.Frame);

    /// <param name="y">Receives the multipliers.</param>
    /// <param name="fromPrior">
    /// Whether the offset already has the shape of the answer, so that p starts constant.
    /// </param>
    /// <param name="table">Room for a sweep of this grid.</param>
    /// <returns>False if Newton crawled, as it then would to the end.</returns>
    public bool TryGuess(Span<double> y, bool fromPrior, SweptMoments table)
    {
        if (!HasCoarseStart)
        {
            SetGaussian(y, fromPrior, table);
            return true;
        }

        Level coarse = _coarse!;
        coarse.Problem.Pose(_problem.Target, _problem.Basis.Frame);
        bool isFound =
            coarse.Start.TryGuess(y, fromPrior: false, coarse.Solution.Table)
            && (coarse.Start.HasCoarseStart || coarse.Start.Approach(y, coarse.Solution.Table));
        return (isFound || TryRescue(coarse, y)) && Approach(y, table);
    }

    /// <summary>The cell's own Gaussian, or the prior as it is, at unit mass.</summary>
    public void SetGaussian(Span<double> y, bool fromPrior, SweptMoments table)
    {
        ReadOnlySpan<double> offset = _problem.Penalty.Offset;
        y.Clear();
        if (!fromPrior)
        {
            y[Moments.IndexOf(2, 0, 0)] = y[Moments.IndexOf(0, 2, 0)] = y[Moments.IndexOf(0, 0, 2)] = -0.5;

            // The frame's centre is up to half its scale from the mean.
            y[2] = Math.Clamp(_problem.StandardTarget[2], -0.5, 0.5);
            y[3] = Math.Clamp(_problem.StandardTarget[3], -0.5, 0.5);
        }

        y[0] = offset.IsEmpty ? 0 : -TensorPrimitives.Max(offset);
        double mass = _problem.Sweep(y, table).Mass;
        y[0] -= mass > 0 ? Math.Log(mass) : 0;
    }

    private static bool TryRescue(Level level, Span<double> y)
    {
        level.Problem.FreeAll();
        level.Start.SetGaussian(level.Solution.AsPolynomial(), fromPrior: false, level.Solution.Table);
        bool isSolved = level.Rescue.Solve(level.Solution, CoarseTolerance) && !level.Solution.IsNodal;
        level.Solution.Multipliers.CopyTo(y);
        return isSolved;
    }

    private static VelocityAxis Coarsen(VelocityAxis axis) =>
        axis.Resample(Math.Max(CoarsestAxis, (5 * axis.Count / 8) & ~7));

    // The trapezoidal rule integrates a Gaussian to about exp(−2π²σ²/h²): 6e-5 at σ = 0.7 h.
    private static bool Resolves(VelocityGrid grid, in Frame frame)
    {
        bool resolves = true;
        for (int axis = 0; axis < 3; axis++)
        {
            double unit = grid[axis].SpeedUnit;
            resolves &= frame.Scale[axis] * unit >= 0.7 * grid[axis].SpacingAt(frame.Centre[axis] * unit);
        }

        return resolves;
    }

    private bool Approach(Span<double> y, SweptMoments table)
    {
        _problem.FixOdd(y, RoughDecrement);
        RoughDual dual = new(_problem, table, Precision.Single, RoughDecrement, MostMass);

        // Rough steps are cheap, so more crawling is worth it. Above order 4 it seldom gets there.
        NewtonBudget budget = new(Steps: 60, Halvings: _problem.Basis.Layout.Order <= 4 ? 100 : 20);
        return _newton.Minimise(ref dual, y, budget) == Verdict.Solved;
    }

    private sealed record Level(EntropyProblem Problem, Solution Solution, ColdStart Start, InteriorPoint Rescue);
}
