using Kinetic.Benchmarks;
using Kinetic.Native;
using Kinetic.Solvers.Compression.LowRank;

namespace Kinetic.Tests;

public class RecoveryTests
{
    private static readonly VelocityGrid Grid = GridTests.Uneven;

    private readonly CompressedCell _cell = new(Grid);

    [Theory, InlineData(4), InlineData(10)]
    public void AMaxwellianComesBackAtRankOne(int order)
    {
        (VelocityGrid grid, double[] f) = ReferenceTests.Model("maxwell");
        CompressedCell cell = new(grid);
        Assert.Equal(
            RecoveryStop.Converged,
            new LowRankRecovery(grid, order).Solve(Moments.Of(grid, f, order), Truncation.ToRank(1), cell).Stop
        );
        Naive.AssertAtMost(1e-13, Naive.L2(cell.Expand(), f));
    }

    [Theory, InlineData(4, 1), InlineData(4, 3), InlineData(6, 4)]
    public void TheFirstStepsMatchTheDenseAlgorithm(int order, int rank)
    {
        double[] moments = Moments.Of(Grid, Naive.Lumps(Grid), order);
        double[] start = Naive.Lumps(Grid, 5);
        DenseRecovery dense = new(Grid, order, Lapack.Default.Large);
        foreach (int steps in (int[])[0, 1, 5])
        {
            RecoveryResult result = new LowRankRecovery(Grid, order) { MaxIterations = steps }.Solve(
                moments,
                Truncation.ToRank(rank),
                _cell,
                start
            );
            Naive.AssertNear(dense.Solve(moments, start, rank, steps), result.Residual, 1e-8);
            Naive.AssertAtMost(1e-8, Naive.L2(_cell.Expand(), dense.F));
            Naive.AssertNear(Naive.MomentError(Grid, _cell.Expand(), moments), result.MomentError, 1e-9);
        }
    }

    [Fact]
    public void TheResidualNeverGrowsInAnyUnits()
    {
        double[] moments = Moments.Of(Grid, Naive.Lumps(Grid), 4);

        double Residual(int steps, double scale) =>
            new LowRankRecovery(Grid, 4) { MaxIterations = steps }
                .Solve([.. moments.Select(moment => moment * scale)], Truncation.ToRank(2), _cell)
                .Residual;
        double[] residuals = [.. Enumerable.Range(0, 25).Select(steps => Residual(steps, 1))];
        Assert.Equal(residuals.OrderDescending(), residuals);
        Naive.AssertAtMost(0.9 * residuals[0], residuals[^1]);
        Naive.AssertNear(residuals[^1], Residual(24, 1e-200), 1e-8);
        Assert.True(_cell.Expand().Min() >= 0);
    }

    // An independent NumPy solver had residuals of 1.9e-2 after 500 steps and 7e-3 after 10,000, and then an L2 error
    // of 0.65.
    [Fact, Trait("Size", "Full")]
    public void MottSmithEndsWhereAnIndependentSolverDid()
    {
        (VelocityGrid grid, double[] f) = ReferenceTests.Model("mott-smith");
        CompressedCell cell = new(grid);

        RecoveryResult Recover(int steps) =>
            new LowRankRecovery(grid, 4) { MaxIterations = steps }.Solve(
                Moments.Of(grid, f, 4),
                Truncation.ToRank(4),
                cell
            );
        Assert.True(
            Recover(500) is { Stop: RecoveryStop.StepLimit, Iterations: 500, Residual: > 1.85e-2 and < 1.95e-2 }
        );
        Assert.InRange(Recover(10_000).Residual, 6.5e-3, 7.5e-3);
        Assert.InRange(Naive.L2(cell.Expand(), f), 0.645, 0.655);
    }

    [
        Theory,
        InlineData(-1, RecoveryStop.Invalid),
        InlineData(double.NaN, RecoveryStop.Invalid),
        InlineData(0, RecoveryStop.Converged)
    ]
    public void ACellWithoutGasGivesZero(double density, RecoveryStop stop)
    {
        Assert.Equal(
            stop,
            new LowRankRecovery(Grid, 2).Solve([density, .. new double[9]], Truncation.ToRank(2), _cell).Stop
        );
        Assert.Equal([0], _cell.Expand().Distinct());
    }

    // By symmetry the rows' Gram matrix has repeated eigenvalues, which are far above its entries.
    [Fact]
    public void ACubeSetsUpAtEveryOrder()
    {
        foreach (int nodes in (int[])[32, 64, 100, 128])
        {
            foreach (int order in (int[])[6, 8, 10])
            {
                Assert.InRange(
                    new UnitRowMoments(VelocityGrid.Cube(nodes, -1, 1), order, Lapack.Managed).Norm,
                    1,
                    Math.Sqrt(Moments.Count(order))
                );
            }
        }
    }
}
