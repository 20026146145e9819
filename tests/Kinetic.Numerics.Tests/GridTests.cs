namespace Kinetic.Tests;

public class GridTests
{
    /// <summary>Unequal counts, extents off centre, and one stretched axis with weights of its own.</summary>
    internal static VelocityGrid Uneven { get; } =
        new(
            VelocityAxis.Uniform(21, -4.5, 5.5),
            new VelocityAxis(
                [.. Enumerable.Range(-9, 19).Select(i => 2 * Math.Sinh(i / 5.5))],
                [.. Enumerable.Range(-9, 19).Select(i => 2 * Math.Cosh(i / 5.5) / 5.5)]
            ),
            VelocityAxis.Uniform(17, -5, 4.6)
        );

    [Fact]
    public void MomentsOfEveryOrderMatchTheDefinition()
    {
        double[] f = Naive.Lumps(Uneven);
        for (int order = 0; order <= 11; order++)
        {
            double[] moments = Moments.Of(Uneven, f, order);
            double[] naive = Naive.MomentsOf(Uneven, f, order);
            Assert.Equal(naive.Length, moments.Length);
            Naive.AssertAtMost(1e-14, Naive.MomentError(Uneven, f, moments));
            Naive.AssertAtMost(1e-14, Naive.L2(moments, naive));
            Assert.All(Enumerable.Range(0, moments.Length), i =>
                Assert.Equal(i, Moments.PowersOf(i) is var (a, b, c) ? Moments.IndexOf(a, b, c) : -1)
            );
        }
    }

    [Fact]
    public void TheErrorMeasuresMatchTheirDefinitionsInAnyUnits()
    {
        double[] truth = Naive.Lumps(Uneven);
        double[] f = [.. Naive.Lumps(Uneven, seed: 2).Select(value => value - 0.01)];
        double[] targets = Moments.Of(Uneven, truth, 5);
        Naive.AssertNear(
            Naive.MomentError(Uneven, f, targets),
            new MomentCalculator(Uneven, 5).MomentError(f, targets),
            1e-12
        );
        Naive.AssertNear(
            Naive.L2(f, truth),
            Errors.RelativeL2([.. f.Select(x => x * 1e-250)], [.. truth.Select(x => x * 1e-250)]),
            1e-12
        );
        Assert.Equal((3, 0.75), Errors.NextMoments([2, -1], [1, -3]));
    }

    [Fact]
    public void TheDiscreteMaxwellianHasTheCellsInvariantsAndAQuadraticLogarithm()
    {
        double[] moments = Moments.Of(Uneven, Naive.Lumps(Uneven), 4);
        double[] f = new double[Uneven.Count];
        double[] equilibrium = new double[35];
        Maxwellian maxwellian = new(Uneven);
        Assert.True(maxwellian.Discrete(moments, f) && maxwellian.DiscreteMoments(moments, equilibrium));
        Naive.AssertAtMost(1e-14, Naive.MomentError(Uneven, f, equilibrium));
        Naive.AssertAtMost(1e-14, Naive.L2(Invariants(equilibrium), Invariants(moments)));

        double Curvature(int step, double h) =>
            Math.Log(f[3000 + step] * f[3000 - step] / (f[3000] * f[3000])) / (h * h);
        Naive.AssertNear(Curvature(1, 0.5), Curvature(21 * 19, 0.6), 1e-10);
        Assert.False(maxwellian.Discrete(new double[10], f) || f.Any(value => value != 0));
    }

    [Fact]
    public void TheFittedMaxwellianRecoversASampledOne()
    {
        VelocityGrid grid = VelocityGrid.Cube(12, -3, 3);
        double[] truth = Naive.Sample(grid, (x, y, z) => 3 * Math.Exp(-((x * x) + (y * y) + (z * z)) / 2.5));
        double[] f = new double[grid.Count];
        Naive.AssertNear(2.5, new Maxwellian(grid).Fitted(Moments.Of(grid, truth, 2), f), 1e-12);
        Naive.AssertAtMost(1e-12, Naive.L2(f, truth));
    }

    [Fact]
    public void TheTwoBeamModelHasItsAnalyticMoments()
    {
        VelocityGrid grid = VelocityGrid.Cube(48, -10, 10);
        Naive.AssertAtMost(1e-10, Naive.L2(Moments.Of(grid, Models.TwoBeam(grid), 2), [1, 0, 0, 0, 5, 0, 0, 1, 0, 1]));
    }

    [Fact]
    public void BadArgumentsNameTheirCause()
    {
        (string Cause, Func<object> Call)[] cases =
        [
            ("reversed", () => VelocityAxis.Uniform(8, 1, -1)),
            ("not finite", () => VelocityAxis.Uniform(8, double.NaN, 1)),
            ("must increase", () => new VelocityAxis([0, 0], [1, 1])),
            ("weights must be positive", () => new VelocityAxis([0, 1], [1, 0])),
            ("too large", () => VelocityGrid.Cube(5000, -1, 1)),
            ("too few nodes", () => new ClosureSolver(VelocityGrid.Cube(4, -1, 1), 4)),
            ("2 to 10", () => new ClosureSolver(Uneven, 11)),
            ("Expected 35", () => new ClosureSolver(Uneven, 4).Solve(new double[10])),
            ("Lambda", () => new ClosureOptions { Lambda = -1 }),
            ("rank", () => Truncation.ToRank(0)),
            ("another grid", () =>
                new Hosvd(Uneven).Decompose(
                    new double[Uneven.Count],
                    default,
                    new CompressedCell(VelocityGrid.Cube(4, -1, 1))
                )
            ),
        ];
        Assert.All(cases, bad => Assert.Contains(bad.Cause, Assert.Throws<ArgumentException>(bad.Call).Message));
    }

    internal static double[] Invariants(double[] moments) => [.. moments[..4], moments[4] + moments[7] + moments[9]];
}
