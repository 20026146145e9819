using CsCheck;
using Kinetic.Benchmarks;
using static Kinetic.Benchmarks.HardCells;

namespace Kinetic.Tests;

/// <summary>Cells far from equilibrium, on stretched grids, and at the ends of the range of doubles.</summary>
public class HardCellTests
{
    private static readonly VelocityGrid Small = VelocityGrid.Cube(24, -6, 6);

    [Fact]
    public void AGaussianOnALogarithmicGridIsItsOwnClosure()
    {
        VelocityGrid grid = Cube(Logarithmic(20, 0.01, 100));
        double[] f = Naive.Sample(grid, (x, y, z) => Gaussian((x - 1) / Math.Sqrt(2), y - 1, z - 1, 1));
        Naive.AssertAtMost(1e-7, Naive.L2(Closed.Converge(grid, Naive.MomentsOf(grid, f, 4)).F, f));
    }

    [Fact]
    public void TwoBeamsOnASinhGridConverge()
    {
        VelocityGrid grid = Cube(Sinh(16, 30, 5));
        double[] f = Naive.Sample(grid, (x, y, z) => Gaussian(x + 1, y, z, 1) + (0.1 * Gaussian(x - 2, y - 1, z, 0.5)));
        Closed.Converge(grid, Naive.MomentsOf(grid, f, 6));
    }

    [Fact]
    public void TwoBeamsOnGaussHermiteNodesConverge()
    {
        VelocityGrid grid = Cube(GaussHermite(16));
        double[] f = Naive.Sample(grid, (x, y, z) =>
            (Gaussian(x + 1, y, z, 1) + (0.1 * Gaussian(x - 3, y - 1, z, 0.3))) / Gaussian(x, y, z, 1)
        );
        Closed.Converge(grid, Naive.MomentsOf(grid, f, 6));
    }

    [Theory, InlineData(81, 40), InlineData(121, 60), Trait("Size", "Full")]
    public void MomentsWithNoSpreadAcrossLiveOnALineOfNodes(int count, double reach)
    {
        VelocityGrid line = new(VelocityAxis.Uniform(count, -reach, reach));
        double[] moments = Naive.MomentsOf(line, Naive.Sample(line, (v, _, _) => Math.Pow(1 + (v * v / 3), -3)), 6);
        double[] f = Closed.Converge(Cube(line.X), moments).F;
        int start = count * (count / 2) * (count + 1);
        Naive.AssertAtMost(1e-6, Naive.L2(f[start..(start + count)], Closed.Converge(line, moments).F));
        Assert.Equal(0, f[..start].Max() + f[(start + count)..].Max());
    }

    [Fact]
    public void WhereRoundOffLeavesTheAnswerOpenItIsTheMaxwellian()
    {
        VelocityGrid grid = new(VelocityAxis.Uniform(24, 64, 76), Small.Y, Small.Z);
        double[] f = Naive.Sample(grid, (x, y, z) => Gaussian(x - 70, y, z, 1));
        Naive.AssertAtMost(1e-6, Naive.L2(Closed.Converge(grid, Moments.Of(grid, f, 8)).F, f));
    }

    [Fact]
    public void OneNodeRoundedToSinglePrecisionKeepsItsDensityAndMomentum()
    {
        VelocityGrid grid = VelocityGrid.Cube(21, -5, 5);
        Gen.Select(Gen.Int[0, grid.Count - 1], Gen.Double[0.1, 10])
            .ForAll(30, each =>
            {
                double[] f = new double[grid.Count];
                f[each.Item1] = each.Item2;
                double[] moments = [.. Moments.Of(grid, f, 2).Select(moment => (double)(float)moment)];
                Closed closed = Closed.Solve(grid, moments);
                double[] kept = Naive.MomentsOf(grid, closed.F, 1);
                Assert.Contains(
                    closed.Result.Status,
                    (ClosureStatus[])[ClosureStatus.Converged, ClosureStatus.Inexact, ClosureStatus.Blended]
                );
                Naive.AssertNear(moments[0], kept[0], 1e-10);
                Naive.AssertAtMost(1e-6, Naive.L2(kept, moments[..4]));
            });
    }

    [
        Theory,
        InlineData(1e-288, ClosureStatus.Converged),
        InlineData(1e288, ClosureStatus.Converged),
        InlineData(1e-291, ClosureStatus.Empty),
        InlineData(1e305, ClosureStatus.Invalid)
    ]
    public void DensitiesAtTheEndsOfTheRangeGetTheDocumentedStatus(double density, ClosureStatus status)
    {
        double[] unit = Moments.Of(Small, Models.Maxwell(Small), 4);
        Closed closed = Closed.Solve(Small, [.. unit.Select(moment => density * moment)]);
        Assert.Equal(status, closed.Result.Status);
        Naive.AssertNear(
            status == ClosureStatus.Converged ? density : 0,
            Naive.Moment(Small, closed.F, 0, 0, 0).Value,
            1e-10
        );
    }

    [Fact]
    public void UnitsAreTheUsersChoice()
    {
        VelocityGrid Scaled(double unit) =>
            new(VelocityAxis.Uniform(16, -5, 5), VelocityAxis.Uniform(12, -4 * unit, 4 * unit));
        double[] f = Naive.Lumps(Scaled(1));
        double[] Close(VelocityGrid grid) => Closed.Converge(grid, Moments.Of(grid, f, 4)).F;
        Naive.AssertAtMost(1e-8, Naive.L2(Close(Scaled(1e-17)), Close(Scaled(1))));
    }

    [Fact]
    public void NoPositiveDistributionOnAnyGridIsBlendedOrAtTheLimit() =>
        Gen.Int[0, 1_000_000]
            .ForAll(80, seed =>
            {
                (VelocityGrid grid, int order, double[] f) = Sample(seed);
                Closed.Converge(grid, Moments.Of(grid, f, order));
            });

    [Fact]
    public void TheResultTellsTheStageAndHowTheGridSuitsTheCell()
    {
        double[] moments = Moments.Of(Small, Naive.Sample(Small, (x, y, z) => Gaussian(x - 1, y, z, 0.64)), 4);
        ClosureSolver solver = new(Small, 4);
        double[] state = new double[solver.StateLength];
        ClosureResult cold = solver.Solve(moments, default, state);
        Assert.Equal(ClosureStage.Newton, cold.Stage);
        Assert.Equal(ClosureStage.WarmStart, solver.Solve(moments, default, state).Stage);
        Naive.AssertNear(0.8 / (12.0 / 23), cold.Resolution, 1e-6);
        Naive.AssertNear(5 / 0.8, cold.Containment, 1e-6);
        Assert.Contains(Mixtures.Close(8, 6, 0), result => result.Stage == ClosureStage.Rescue);
    }

    [Fact]
    public void TheSpectrumOnAOneDimensionalGridIsRealAndHasTheHermiteSpeeds()
    {
        VelocityGrid grid = new(VelocityAxis.Uniform(81, -10, 10));
        ClosureSolver solver = Closed
            .Converge(grid, Moments.Of(grid, Naive.Sample(grid, (x, _, _) => Gaussian(x, 0, 0, 1)), 4))
            .Solver;
        double[,] jacobian = new double[35, 35];
        Assert.True(solver.TryGetFluxJacobian(Axis.X, jacobian));

        // Unused moments are in no row or column, and the rest is the companion matrix of He₅ = x⁵ − 10x³ + 15x.
        double[,] expected = new double[35, 35];
        for (int k = 0; k < 4; k++)
        {
            expected[Moments.IndexOf(k, 0, 0), Moments.IndexOf(k + 1, 0, 0)] = 1;
        }

        expected[Moments.IndexOf(4, 0, 0), Moments.IndexOf(3, 0, 0)] = 10;
        expected[Moments.IndexOf(4, 0, 0), Moments.IndexOf(1, 0, 0)] = -15;
        Naive.AssertAtMost(1e-7, Naive.L2([.. jacobian.Cast<double>()], [.. expected.Cast<double>()]));
    }

    private static VelocityGrid Cube(VelocityAxis axis) => new(axis, axis, axis);

    private static double Gaussian(double x, double y, double z, double temperature) =>
        Math.Exp(-((x * x) + (y * y) + (z * z)) / (2 * temperature));
}
