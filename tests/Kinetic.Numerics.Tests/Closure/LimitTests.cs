using Kinetic.Benchmarks;

namespace Kinetic.Tests;

/// <summary>
/// The bound on a solve's work, what a cell remembers of giving something up, and misuse from two threads.
/// </summary>
public class LimitTests
{
    private static readonly double[] Hard = Moments.Of(Mixtures.Grid, Mixtures.Sample(3), 6);

    [Theory, InlineData(1, 0), InlineData(5, 0), InlineData(12, 0), InlineData(3, 1e-4), InlineData(15, 1e-4)]
    public void AtTheLimitTheResultKeepsItsInvariantsAndSaysSo(int limit, double lambda)
    {
        Closed closed = Closed.Solve(Mixtures.Grid, Hard, new() { MaxSteps = limit, Lambda = lambda });
        Assert.Equal((ClosureStatus.StepLimit, limit), (closed.Result.Status, closed.Result.Iterations));
        Naive.AssertAtMost(
            1e-10,
            Naive.L2(GridTests.Invariants(Naive.MomentsOf(Mixtures.Grid, closed.F, 2)), GridTests.Invariants(Hard))
        );
        Naive.AssertNear(Naive.MomentError(Mixtures.Grid, closed.F, Hard), closed.Result.MomentError, 1e-6, 1e-13);
    }

    [Fact]
    public void ReachingTheLimitAllocatesNothing()
    {
        ClosureSolver solver = new(Mixtures.Grid, 6);
        Naive.AssertAllocatesNothing(() => solver.Solve(Hard, new() { MaxSteps = 12 }));
    }

    [Fact]
    public void ARepeatStartsFromTheBlendThatWasFound()
    {
        VelocityGrid grid = VelocityGrid.Cube(24, -6, 6);
        double[] moments = Moments.Of(
            grid,
            Naive.Sample(grid, (x, y, z) => Math.Exp(-((x * x) + (y * y) + (z * z)) / 2) / Math.Pow(2 * Math.PI, 1.5)),
            4
        );
        double[] possible = [.. moments];
        moments[Moments.IndexOf(4, 0, 0)] = 0.2;
        ClosureSolver solver = new(grid, 4);
        double[] state = new double[solver.StateLength];
        ClosureResult first = solver.Solve(moments, default, state);
        ClosureResult again = solver.Solve(moments, default, state);
        Assert.Equal(
            (ClosureStatus.Blended, ClosureStatus.Blended, first.Blend),
            (first.Status, again.Status, again.Blend)
        );
        Naive.AssertAtMost(first.Iterations / 3, again.Iterations);

        ClosureResult healed = solver.Solve(possible, default, state);
        Assert.Equal((ClosureStatus.Converged, 0), (healed.Status, healed.Blend));
    }

    [Fact]
    public void ARepeatStartsFromTheLambdaThatWasFound()
    {
        VelocityGrid grid = VelocityGrid.Cube(9, -4, 4);
        double[] moments = Moments.Of(grid, Naive.Lumps(grid), 4);
        ClosureSolver solver = new(grid, 4);
        double[] state = new double[solver.StateLength];
        ClosureResult first = solver.Solve(moments, new() { Lambda = 1e100 }, state);
        ClosureResult again = solver.Solve(moments, new() { Lambda = 1e100 }, state);
        Assert.Equal(
            (ClosureStatus.LambdaLowered, ClosureStatus.LambdaLowered, first.Lambda),
            (first.Status, again.Status, again.Lambda)
        );
        Naive.AssertAtMost(first.Iterations / 2, again.Iterations);
    }

    [Fact]
    public void ACancelledSolveThrowsAndLeavesTheSolverUsable()
    {
        ClosureSolver solver = new(Mixtures.Grid, 6);
        Assert.Throws<OperationCanceledException>(() =>
            solver.Solve(Hard, new() { Cancellation = new CancellationToken(canceled: true) })
        );
        Assert.Equal(0, solver.GetKeptNodes([], []));
        Assert.Equal(ClosureStatus.Converged, solver.Solve(Hard).Status);
    }

    [Fact]
    public void TwoThreadsInOneSolverGetAnExceptionAndNoWrongAnswer()
    {
        ClosureSolver solver = new(Mixtures.Grid, 6);
        ClosureResult alone = solver.Solve(Hard);
        int refusals = 0;
        int wrong = 0;
        void Work()
        {
            for (int i = 0; i < 2000 && Volatile.Read(ref refusals) < 3; i++)
            {
                try
                {
                    Interlocked.Add(ref wrong, solver.Solve(Hard) == alone ? 0 : 1);
                }
                catch (InvalidOperationException)
                {
                    Interlocked.Increment(ref refusals);
                }
            }
        }

        Thread other = new(Work);
        other.Start();
        Work();
        other.Join();
        Assert.Equal((true, 0), (refusals > 0, wrong));
    }
}
