using System.Numerics.Tensors;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Finds first multipliers for a problem. Where the gas is smooth on the scale of the nodes, it takes the damped early
/// Newton steps on a coarser grid, which has a coarser one in turn, so that the real grid sees only the last few.
/// </summary>
internal sealed class ColdStart
{
    private const int CoarsestAxis = 16;

    private const double CoarseDecrement = 1e-6;

    // Steps are cheap there, so more crawling is worth it.
    private static readonly NewtonBudget CoarseBudget = new(Steps: 40, Halvings: 30);

    private readonly EntropyProblem _problem;
    private readonly DualNewton _newton;
    private readonly (EntropyProblem Problem, MomentTable Table, ColdStart Start)? _coarse;

    public ColdStart(EntropyProblem problem, DualNewton newton)
    {
        _problem = problem;
        _newton = newton;
        VelocityGrid grid = new(Coarsen(problem.Grid.X), Coarsen(problem.Grid.Y), Coarsen(problem.Grid.Z));
        if (3L * grid.Count <= problem.Grid.Count && problem.Grid.Count > 4096)
        {
            EntropyProblem coarse = new(grid, problem.Basis.Layout.Order, problem.Profiler);
            _coarse = (coarse, new MomentTable(grid, problem.Basis.Layout.Order), new ColdStart(coarse, newton));
        }
    }

    /// <param name="y">Receives the multipliers.</param>
    /// <param name="fromPrior">
    /// Whether the offset already has the shape of the answer, so that p starts constant.
    /// </param>
    /// <param name="table">Room for a sweep of this grid.</param>
    /// <returns>False if Newton crawled on a coarser grid, as it then would on this one.</returns>
    public bool TryGuess(Span<double> y, bool fromPrior, MomentTable table)
    {
        if (
            _problem.Penalty.Offset.IsEmpty
            && !_problem.HasNoisyMoments
            && _coarse is (EntropyProblem coarse, MomentTable coarseTable, ColdStart start)
            && Resolves(coarse.Grid, _problem.Basis.Frame)
        )
        {
            coarse.Pose(_problem.Target, _problem.Basis.Frame);
            coarse.FixOdd(y, CoarseDecrement);
            RoughDual dual = new(coarse, coarseTable, CoarseDecrement);
            return start.TryGuess(y, fromPrior: false, coarseTable)
                && _newton.Minimise(ref dual, y, CoarseBudget) != Verdict.Stalled;
        }

        SetGaussian(y, fromPrior, table);
        return true;
    }

    /// <summary>The cell's own Gaussian, or the prior as it is, at unit mass.</summary>
    public void SetGaussian(Span<double> y, bool fromPrior, MomentTable table)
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
}
