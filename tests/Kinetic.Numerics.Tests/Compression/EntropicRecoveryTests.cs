namespace Kinetic.Tests;

public class EntropicRecoveryTests
{
    // An independent NumPy solver had errors of 0.345 and 0.18.
    [Theory, InlineData(4, 0.35), InlineData(6, 0.19)]
    public void RankTwoBeatsTheClosureOnMottSmithAndHasItsMoments(int order, double error)
    {
        (VelocityGrid grid, double[] truth) = ReferenceTests.Model("mott-smith");
        double[] moments = Naive.MomentsOf(grid, truth, order);
        CompressedCell cell = new(grid);
        Assert.Equal(
            RecoveryStop.Converged,
            new EntropicRecovery(grid, order).Solve(moments, Truncation.ToRank(2), cell).Stop
        );
        Assert.Equal((CellForm.ExponentialTucker, (2, 2, 2)), (cell.Form, cell.Ranks));
        Assert.True(cell.Expand().Min() >= 0);
        Naive.AssertAtMost(error, Naive.L2(cell.Expand(), truth));
        Naive.AssertAtMost(1e-10, Naive.MomentError(grid, cell.Expand(), moments));
    }

    [Fact]
    public void EachMixtureMeetsItsMomentsOrSaysThatItDidNot()
    {
        VelocityGrid grid = VelocityGrid.Cube(12, -5, 5);
        EntropicRecovery recovery = new(grid, 4) { MaxIterations = 6 };
        CompressedCell cell = new(grid);
        int converged = 0;
        for (int seed = 1; seed <= 200; seed++)
        {
            double[] moments = Moments.Of(grid, Naive.Lumps(grid, seed), 4);
            moments[^1] *= seed % 20 == 0 ? 0.05 : 1;
            RecoveryResult result = recovery.Solve(moments, Truncation.ToRank(1 + (seed % 4)), cell);
            double[] f = cell.Expand();
            Assert.All(f, value => Assert.InRange(value, 0, double.MaxValue));
            Assert.Equal(Naive.MomentError(grid, f, moments) <= 1e-10, result.Stop == RecoveryStop.Converged);
            converged += result.Stop == RecoveryStop.Converged ? 1 : 0;
        }

        Assert.InRange(converged, 180, 190);
    }

    [Fact]
    public void EmptyAndInvalidCellsGiveZeroAndNothingIsAllocated()
    {
        VelocityGrid grid = GridTests.Uneven;
        EntropicRecovery recovery = new(grid, 4) { MaxIterations = 3 };
        CompressedCell cell = new(grid);
        double[] moments = Moments.Of(grid, Naive.Lumps(grid), 4);
        Naive.AssertAllocatesNothing(() => recovery.Solve(moments, Truncation.ToRank(2), cell));
        Assert.Throws<ArgumentException>(() => recovery.Solve(moments, Truncation.ToTolerance(0.1), cell));
        Assert.Equal(RecoveryStop.Converged, recovery.Solve(new double[35], Truncation.ToRank(2), cell).Stop);
        moments[7] = double.NaN;
        Assert.Equal(RecoveryStop.Invalid, recovery.Solve(moments, Truncation.ToRank(2), cell).Stop);
        Assert.Equal(0, cell.DegreesOfFreedom);
    }
}
