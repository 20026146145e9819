using Kinetic.Benchmarks;

namespace Kinetic.Tests;

/// <summary>Statuses stay true far from v = 0, at tight tolerances, at the step limit and with λ.</summary>
public class DriftTests
{
    [Fact]
    public void AtAnyDriftOrderToleranceAndLambdaTheStatusIsTrueAndWarmEqualsCold() =>
        Assert.Empty(Enumerable.Range(0, 300).Select(seed => DriftingCells.Check(seed).Fault).OfType<string>());

    // The first three must free their noisy multipliers early. In the others, the nodes' rounding shows in the error.
    [Theory, InlineData(8279), InlineData(30378), InlineData(61109), InlineData(10988), InlineData(11342)]
    public void TheRarestDriftingCellsAreTrueToo(int seed) =>
        Assert.Equal((ClosureStatus.Converged, null), DriftingCells.Check(seed));

    [Theory, InlineData(20, 8), InlineData(100, 6), InlineData(1000, 6), InlineData(20, 6), InlineData(100, 4)]
    public void TwoBeamsThatRelaxWithOneWarmStateEndWhereAColdSolveDoes(double drift, int order)
    {
        VelocityAxis across = VelocityAxis.Uniform(18, -6, 6);
        VelocityGrid grid = new(VelocityAxis.Uniform(18, drift - 6, drift + 6), across, across);
        double[] Lump(double offset, double temperature) =>
            Moments.Of(
                grid,
                Naive.Sample(grid, (x, y, z) =>
                    Math.Exp(-(Math.Pow(x - drift - offset, 2) + (y * y) + (z * z)) / (2 * temperature))
                ),
                order
            );
        double[] beams = [.. Lump(1.2, 0.6).Zip(Lump(-1, 0.7), (a, b) => a + b)];
        double[] calm = new double[beams.Length];
        new Maxwellian(grid).DiscreteMoments(beams, calm);
        ClosureSolver solver = new(grid, order);
        double[] state = new double[solver.StateLength];
        double[] moments = beams;
        for (int step = 0; step < 60; step++)
        {
            moments = [.. moments.Zip(calm, (now, aim) => now + (0.2 * (aim - now)))];
            Assert.Equal(ClosureStatus.Converged, solver.Solve(moments, default, state).Status);
        }

        double[] warm = new double[grid.Count];
        solver.GetDistribution(warm);
        double[] cold = Closed.Converge(grid, moments).F;
        Naive.AssertAtMost(1e-6 * cold.Sum(), warm.Zip(cold, (a, b) => Math.Abs(a - b)).Sum());
    }

    [Fact]
    public void ATighterToleranceNeverGivesAWorseAnswer()
    {
        VelocityAxis across = VelocityAxis.Uniform(16, -6, 6);
        VelocityGrid grid = new(VelocityAxis.Uniform(16, 194, 206), across, across);
        double[] f = Naive.Sample(grid, (x, y, z) =>
            Math.Exp(-(Math.Pow(x - 199.3, 2) + Math.Pow(y - 0.3, 2) + (z * z)) / 2)
            + (0.2 * Math.Exp(-(Math.Pow(x - 201, 2) + (y * y) + Math.Pow(z - 1, 2))))
        );
        double[] moments = Moments.Of(grid, f, 8);
        double previous = 1;
        foreach (double tolerance in (double[])[1e-10, 1e-11, 1e-12, 1e-13])
        {
            Closed closed = Closed.Solve(grid, moments, new() { Tolerance = tolerance });
            double error = Naive.MomentError(grid, closed.F, moments);
            Assert.Equal(
                closed.Result.MomentError <= tolerance ? ClosureStatus.Converged : ClosureStatus.Inexact,
                closed.Result.Status
            );
            Naive.AssertAtMost(previous + 1e-14, previous = error);
        }
    }

    [Fact]
    public void ASolveThatIsStoppedHalfWayGivesWhatItHad()
    {
        double[] moments = Moments.Of(Mixtures.Grid, Mixtures.Sample(3), 6);
        int needed = Closed.Converge(Mixtures.Grid, moments).Result.Iterations;
        Closed stopped = Closed.Solve(Mixtures.Grid, moments, new() { MaxSteps = needed / 2 });
        Assert.Equal((ClosureStatus.StepLimit, 0), (stopped.Result.Status, stopped.Result.Blend));
        Naive.AssertAtMost(0.1, Naive.MomentError(Mixtures.Grid, stopped.F, moments));
        Naive.AssertAtMost(1e-12, Naive.MomentError(Mixtures.Grid, stopped.F, moments[..10]));
    }

    [Fact, Trait("Size", "Full")]
    public void MixturesKeepTheirMomentsAtSomeLambda() =>
        Assert.All(Mixtures.Close(200, 6, 1e-4), result =>
            Assert.True(
                result.Status is ClosureStatus.Converged or ClosureStatus.LambdaLowered && result.MomentError <= 1e-10
            )
        );
}
