namespace Kinetic.Tests;

/// <summary>A solve with all its outputs, checked for what every status promises.</summary>
internal sealed record Closed(ClosureResult Result, double[] F, double[] Next, ClosureSolver Solver)
{
    public static Closed Solve(
        VelocityGrid grid,
        double[] moments,
        ClosureOptions options = default,
        double[]? weight = null,
        double[]? prior = null
    )
    {
        ClosureSolver solver = new(grid, Enumerable.Range(2, 9).First(order => Moments.Count(order) == moments.Length));
        ClosureResult result = solver.Solve(moments, options, default, weight, prior);
        double[] f = new double[grid.Count];
        double[] next = solver.NextMoments.ToArray();
        solver.GetDistribution(f);
        Assert.True(
            f.All(value => value >= 0 && double.IsFinite(value))
                && next.All(double.IsFinite)
                && double.IsFinite(result.MomentError)
        );
        return new Closed(result, f, next, solver);
    }

    public static Closed Converge(
        VelocityGrid grid,
        double[] moments,
        ClosureOptions options = default,
        double[]? weight = null,
        double[]? prior = null
    )
    {
        Closed closed = Solve(grid, moments, options, weight, prior);
        Assert.Equal((ClosureStatus.Converged, 0), (closed.Result.Status, closed.Result.Blend));
        Naive.AssertAtMost(options.Tolerance + 1e-14, Naive.MomentError(grid, closed.F, moments));
        return closed;
    }
}
