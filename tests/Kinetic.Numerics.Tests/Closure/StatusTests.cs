using CsCheck;
using Kinetic.Benchmarks;

namespace Kinetic.Tests;

public class StatusTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(14, -5, 5);

    [Theory, InlineData(4), InlineData(6), InlineData(8)]
    public void MixturesOfColdBeamsConverge(int order) =>
        Assert.All(Enumerable.Range(0, 12), seed =>
            Closed.Converge(Mixtures.Grid, Moments.Of(Mixtures.Grid, Mixtures.Sample(seed), order))
        );

    [Fact]
    public void SparseMixturesConvergeOrReportALowerLambda()
    {
        ClosureResult[] results = Mixtures.Close(8, order: 4, lambda: 1e-4);
        Assert.All(results, result =>
            Assert.True(
                result.MomentError <= 1e-10
                    && result
                        is { Status: ClosureStatus.Converged, Lambda: 1e-4 }
                            or { Status: ClosureStatus.LambdaLowered, Lambda: < 1e-4 }
            )
        );
        Assert.Contains(results, result => result.Status == ClosureStatus.LambdaLowered);
    }

    [
        Theory,
        InlineData(1e-250, 0, 1),
        InlineData(1e30, 0, 1),
        InlineData(1, 4.8, 1),
        InlineData(1, 6, 0.6),
        InlineData(1, 1.1, 0.08)
    ]
    public void ExtremeDensitiesColdGasAndABulkAtTheEdgeConverge(double density, double speed, double temperature) =>
        Closed.Converge(
            Grid,
            Moments.Of(
                Grid,
                Naive.Sample(Grid, (x, y, z) =>
                    density * Math.Exp(-(Math.Pow(x - speed, 2) + (y * y) + (z * z)) / temperature)
                ),
                4
            )
        );

    [Fact]
    public void ABeamNarrowerThanTheSpacingIsMetOrNearlyMet() =>
        Gen.Select(Gen.Double[-4, 4].Array[3], Gen.Double[0.01, 0.1], Gen.Int[4, 6])
            .ForAll(25, each =>
            {
                (double[] u, double temperature, int order) = each;
                double[] f = Naive.Sample(Grid, (x, y, z) =>
                    Math.Exp(-(Math.Pow(x - u[0], 2) + Math.Pow(y - u[1], 2) + Math.Pow(z - u[2], 2)) / temperature)
                );
                Closed closed = Closed.Solve(Grid, Moments.Of(Grid, f, order));
                Naive.AssertAtMost(
                    closed.Result.Status == ClosureStatus.Converged ? 1.01e-10 : 1e-6,
                    Naive.MomentError(Grid, closed.F, Moments.Of(Grid, f, order))
                );
            });

    [
        Theory,
        InlineData(33, 1, 1, 10),
        InlineData(17, 15, 1, 6),
        InlineData(1, 1, 21, 4),
        InlineData(15, 1, 13, 5),
        InlineData(15, 14, 13, 10)
    ]
    public void SpacesOfOneTwoAndThreeDimensionsConverge(int nx, int ny, int nz, int order)
    {
        VelocityGrid grid = new(
            VelocityAxis.Uniform(nx, -5, 5.5),
            VelocityAxis.Uniform(ny, -5, 5),
            VelocityAxis.Uniform(nz, -4, 4)
        );
        Closed closed = Closed.Converge(grid, Moments.Of(grid, Naive.Lumps(grid), order));
        Naive.AssertAtMost(
            1e-12,
            Naive.L2(closed.Next, Naive.MomentsOf(grid, closed.F, order + 1)[Moments.Count(order)..])
        );
    }

    [Theory]
    [
        InlineData(0, 0.0, ClosureStatus.Invalid),
        InlineData(0, -1.0, ClosureStatus.Invalid),
        InlineData(4, -9.0, ClosureStatus.Invalid)
    ]
    [
        InlineData(20, double.NaN, ClosureStatus.Invalid),
        InlineData(34, double.PositiveInfinity, ClosureStatus.Invalid),
        InlineData(-1, 0.0, ClosureStatus.Empty)
    ]
    public void EmptyAndInvalidCellsGiveZero(int index, double value, ClosureStatus status)
    {
        Closed closed = Closed.Solve(
            Grid,
            [.. Moments.Of(Grid, Naive.Lumps(Grid), 4).Select((moment, i) => i == index || index < 0 ? value : moment)]
        );
        Assert.Equal((status, 0, 0), (closed.Result.Status, closed.F.Max(), closed.Next.Max(Math.Abs)));
    }

    [Fact]
    public void ImpossibleMomentsGetTheLeastBlendAndKeepTheirInvariants()
    {
        double[] moments = Moments.Of(Grid, Naive.Lumps(Grid), 4);
        double[] equilibrium = new double[35];
        moments[Moments.IndexOf(4, 0, 0)] *= 0.1;
        new Maxwellian(Grid).DiscreteMoments(moments, equilibrium);
        double[] Blend(double share) => [.. moments.Zip(equilibrium, (given, calm) => double.Lerp(given, calm, share))];

        Closed closed = Closed.Solve(Grid, moments);
        Assert.Equal(ClosureStatus.Blended, closed.Result.Status);
        Naive.AssertAtMost(1e-10, Naive.MomentError(Grid, closed.F, Blend(closed.Result.Blend)));
        Naive.AssertAtMost(
            1e-9,
            Naive.L2(GridTests.Invariants(Naive.MomentsOf(Grid, closed.F, 2)), GridTests.Invariants(moments))
        );
        Naive.AssertNear(Naive.MomentError(Grid, closed.F, moments), closed.Result.MomentError, 1e-9);
        Assert.Equal(ClosureStatus.Blended, Closed.Solve(Grid, Blend(0.95 * closed.Result.Blend)).Result.Status);
    }

    [Fact]
    public void AGasOffTheGridKeepsItsDensity()
    {
        VelocityGrid wide = VelocityGrid.Cube(40, -20, 20);
        double[] moments = Moments.Of(
            wide,
            Naive.Sample(wide, (x, y, z) => Math.Exp(-Math.Pow(x - 9, 2) - (y * y) - (z * z))),
            4
        );
        Closed closed = Closed.Solve(Grid, moments);
        Assert.Equal((ClosureStatus.Blended, 1), (closed.Result.Status, closed.Result.Blend));
        Naive.AssertNear(moments[0], Naive.Moment(Grid, closed.F, 0, 0, 0).Value, 1e-13);
    }

    [Fact]
    public void AThresholdThatDropsTooMuchIsLoweredAndReported()
    {
        double[] moments = Moments.Of(Grid, Naive.Lumps(Grid), 4);
        Closed closed = Closed.Solve(Grid, moments, new() { Threshold = 1e30 });
        Assert.True(closed.Result is { Status: ClosureStatus.ThresholdLowered, Threshold: < 1e30 });
        Naive.AssertAtMost(1e-10, Naive.MomentError(Grid, closed.F, moments));
    }

    [Fact]
    public void WhateverTheDataTheOutputIsUsableAndTheStatusIsTrue()
    {
        VelocityGrid grid = VelocityGrid.Cube(7, -4, 4);
        Gen<double> factor = Gen.OneOf(
            Gen.Double[-2, 3],
            Gen.Double[-300, 300].Select(power => Math.Pow(10, power)),
            Seeded.Among(0.0, -1)
        );
        Gen.Select(Gen.Int[0, 34], factor, Seeded.Among(0, 1e-3, 1e200))
            .ForAll(60, each =>
            {
                double[] moments = Moments.Of(grid, Naive.Lumps(grid), 4);
                moments[each.Item1] *= each.Item2;
                Closed closed = Closed.Solve(grid, moments, new() { Lambda = each.Item3 });
                double promised = closed.Result.Status switch
                {
                    ClosureStatus.Blended or ClosureStatus.Invalid => double.PositiveInfinity,
                    ClosureStatus.Inexact => 1e-6,
                    _ => 1e-10,
                };
                Naive.AssertAtMost(1.01 * promised, Naive.MomentError(grid, closed.F, moments));
            });
    }
}
