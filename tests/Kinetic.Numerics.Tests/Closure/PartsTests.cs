using CsCheck;

namespace Kinetic.Tests;

public class PartsTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(24, -8, 8);

    private static readonly GasState Sheared = new(1.3, new(0.4, -0.3, 0.2), 0.9)
    {
        Stress = new(0.1, 0.05, -0.03, -0.06, 0.02, -0.04),
        HeatFlux = new(0.08, -0.05, 0.03),
    };

    public static TheoryData<CollisionModel, double> Models { get; } =
        new()
        {
            { CollisionModel.Bgk, 1 },
            { CollisionModel.EsBgk, 2.0 / 3 },
            { CollisionModel.EsBgk, 1.4 },
            { CollisionModel.Shakhov, 2.0 / 3 },
            { CollisionModel.Shakhov, 0.4 },
        };

    [Theory, MemberData(nameof(Models))]
    public void AUniformGasRelaxesItsStressAtPOverMuAndItsHeatFluxAtPrTimesThat(CollisionModel model, double prandtl)
    {
        const int Steps = 100;
        CollisionTarget collisions = new(Grid, 4, model, prandtl);
        double[] moments = MomentsOf(Sheared);
        double[] target = new double[35];
        for (int step = 0; step < Steps; step++)
        {
            Assert.Equal(ClosureStatus.Converged, collisions.GetMoments(moments, target));
            moments = [.. moments.Zip(target, (now, aim) => now + (collisions.FrequencyFactor / Steps * (aim - now)))];
        }

        // Euler's steps over a time μ/p.
        GasState gas = GasState.Of(moments);
        Naive.AssertNear(Math.Pow(1 - (1.0 / Steps), Steps), gas.Stress.XY / Sheared.Stress.XY, 1e-7);
        Naive.AssertNear(Math.Pow(1 - (1.0 / Steps), Steps), gas.Stress.XX / Sheared.Stress.XX, 1e-7);
        Naive.AssertNear(Math.Pow(1 - (prandtl / Steps), Steps), gas.HeatFlux.Y / Sheared.HeatFlux.Y, 1e-7);
    }

    [Theory, MemberData(nameof(Models))]
    public void ATargetKeepsDensityMomentumAndEnergyOnACoarseGridAndItsTwoFormsAgree(
        CollisionModel model,
        double prandtl
    ) =>
        Gen.Select(Gen.Int[0, 1000], Gen.Int[1, 3], Gen.Int[2, 6])
            .ForAll(20, drawn =>
            {
                (int seed, int axes, int order) = drawn;
                VelocityGrid grid = new(
                    VelocityAxis.Uniform(11, -4, 5),
                    axes > 1 ? Benchmarks.HardCells.Sinh(12, 5, 1) : null,
                    axes > 2 ? VelocityAxis.Uniform(9, -4, 4) : null
                );
                double[] moments = Moments.Of(grid, Naive.Lumps(grid, seed), order);
                double[] target = new double[moments.Length];
                double[] f = new double[grid.Count];
                CollisionTarget collisions = new(grid, order, model, prandtl);
                Assert.Equal(ClosureStatus.Converged, collisions.GetMoments(moments, target));
                Assert.Equal(ClosureStatus.Converged, collisions.GetDistribution(moments, f));
                Naive.AssertAtMost(1e-12, Naive.MomentError(grid, f, target));
                static double[] Kept(double[] m) => [m[0], m[1], m[2], m[3], m[4] + m[7] + m[9]];
                Assert.All(Kept(moments).Zip(Kept(target)), pair =>
                    Naive.AssertNear(pair.First, pair.Second, 1e-14, 1e-14 * moments[0])
                );
            });

    [Theory, MemberData(nameof(Models))]
    public void BadCellsGiveAStatusAndNothingIsAllocated(CollisionModel model, double prandtl)
    {
        CollisionTarget collisions = new(Grid, 4, model, prandtl);
        double[] target = new double[35];
        double[] good = MomentsOf(Sheared);
        Assert.Equal(ClosureStatus.Empty, collisions.GetMoments(new double[35], target));
        Assert.Equal(
            ClosureStatus.Blended,
            collisions.GetMoments(MomentsOf(Sheared with { Velocity = new(20) }), target)
        );
        Assert.All(target, moment => Assert.True(double.IsFinite(moment)));
        Assert.Equal(ClosureStatus.Invalid, collisions.GetMoments([.. good[..34], double.NaN], target));
        Assert.Equal(new double[35], target);
        Naive.AssertAllocatesNothing(() => collisions.GetMoments(good, target));
    }

    [Fact]
    public void WrongArgumentsThrowWithTheirCause()
    {
        static string Message(Action action) => Assert.Throws<ArgumentException>(action).Message;
        Assert.Contains("at least 2/3", Message(() => _ = new CollisionTarget(Grid, 4, CollisionModel.EsBgk, 0.5)));
        Assert.Contains("own plane", Message(() => _ = new DiffuseWall(Grid, 4, Axis.X, WallSide.Lower, 1, new(1))));
        Assert.Contains(
            "cannot hold",
            Message(() => _ = new DiffuseWall(Grid, 4, Axis.X, WallSide.Lower, 1, new(0, 30)))
        );
        Assert.Contains(
            "3 × 3",
            Message(() => Moments.Transform(new double[10], [1, 0, 0, 1], default, new double[10]))
        );
        Assert.Contains(
            "finite",
            Message(() => Moments.Transform(new double[10], new double[9], new(double.NaN), new double[10]))
        );
    }

    [Fact]
    public void ATransformMovesEveryParticle() =>
        Gen.Select(Gen.Double[-2, 2].Array[12], Gen.Int[2, 8])
            .ForAll(20, drawn =>
            {
                (double[] a, int order) = drawn;
                VelocityGrid grid = VelocityGrid.Cube(5, -1, 2);
                double[] f = Naive.Lumps(grid);
                double[] moments = Moments.Of(grid, f, order);
                Moments.Transform(moments, a.AsSpan(0, 9), new(a[9], a[10], a[11]), moments);
                for (int i = 0; i < moments.Length; i++)
                {
                    (int p, int q, int r) = Moments.PowersOf(i);
                    double Moved(int row, double x, double y, double z) =>
                        (a[3 * row] * x) + (a[(3 * row) + 1] * y) + (a[(3 * row) + 2] * z) + a[9 + row];
                    double[] terms =
                    [
                        .. Naive
                            .Nodes(grid)
                            .Zip(f, (n, value) =>
                                n.Weight
                                * value
                                * Math.Pow(Moved(0, n.X, n.Y, n.Z), p)
                                * Math.Pow(Moved(1, n.X, n.Y, n.Z), q)
                                * Math.Pow(Moved(2, n.X, n.Y, n.Z), r)
                            ),
                    ];
                    Naive.AssertNear(terms.Sum(), moments[i], 0, 1e-10 * terms.Sum(Math.Abs));
                }
            });

    [Fact]
    public void AMagnetisedGasTurnsAtTheGyrofrequencyWithItsEnergyKept()
    {
        double[] moments = MomentsOf(Sheared);
        double energy = moments[4] + moments[7] + moments[9];
        double gyrofrequency = 3;
        double dt = Math.PI / 2 / gyrofrequency / 50;
        for (int step = 0; step < 50; step++)
        {
            // Example: magnetic
            (double sin, double cos) = Math.SinCos(gyrofrequency * dt);
            Moments.Transform(moments, [cos, sin, 0, -sin, cos, 0, 0, 0, 1], default, moments);
            // End of example
        }

        // A quarter turn takes (vx, vy) to (vy, −vx), and the stress turns twice as fast.
        GasState gas = GasState.Of(moments);
        Naive.AssertNear(Sheared.Velocity.Y, gas.Velocity.X, 1e-12);
        Naive.AssertNear(-Sheared.HeatFlux.X, gas.HeatFlux.Y, 1e-11);
        Naive.AssertNear(-Sheared.Stress.XY, gas.Stress.XY, 1e-11);
        Naive.AssertNear(energy, moments[4] + moments[7] + moments[9], 1e-13);
        Repository.AssertShown("docs/forces.md", "magnetic");
    }

    [Fact]
    public void AForceMovesTheGasAndLeavesItsShape()
    {
        double[] moments = MomentsOf(Sheared);
        double dt = 0.1;
        // Example: force
        Moments.Transform(moments, [1, 0, 0, 0, 1, 0, 0, 0, 1], new Vector3D(0, 0, -9.81 * dt), moments);
        // End of example
        double[] expected = MomentsOf(Sheared with { Velocity = Sheared.Velocity with { Z = 0.2 - 0.981 } });
        Assert.All(expected.Zip(moments), pair => Naive.AssertNear(pair.First, pair.Second, 1e-12, 1e-13));
        Naive.AssertAllocatesNothing(() => Moments.Transform(moments, [0, 1, 0, 1, 0, 0, 0, 0, 1], default, moments));
        Repository.AssertShown("docs/forces.md", "force");
    }

    [Fact]
    public void AnObliqueFaceCarriesTheNormalFlux()
    {
        FlowClosure flow = new(Grid, 4, 1);
        double[] moments = MomentsOf(Sheared);
        double[] state = new double[flow.StateLength];
        double[] positive = new double[35];
        double[] negative = new double[35];
        double[] turned = new double[35];
        (double ny, double nx) = Math.SinCos(0.6);

        // Example: oblique
        Moments.Transform(moments, [nx, ny, 0, -ny, nx, 0, 0, 0, 1], default, turned);
        flow.Solve(turned, state, positive, negative);
        Moments.Transform(positive, [nx, -ny, 0, ny, nx, 0, 0, 0, 1], default, positive);
        Moments.Transform(negative, [nx, -ny, 0, ny, nx, 0, 0, 0, 1], default, negative);
        // End of example
        Naive.AssertNear((nx * moments[4]) + (ny * moments[5]), positive[1] + negative[1], 1e-12);
        Repository.AssertShown("docs/meshes.md", "oblique");
    }

    [Theory, InlineData(Axis.X, WallSide.Lower), InlineData(Axis.Y, WallSide.Upper), InlineData(Axis.Z, WallSide.Lower)]
    public void AMovingWallSendsBackAllTheMassAsItsOwnMaxwellian(Axis axis, WallSide side)
    {
        Vector3D velocity = axis == Axis.X ? new(0, 0.5) : new(0.5);
        DiffuseWall wall = new(Grid, 4, axis, side, temperature: 1.2, velocity);
        int inward = side == WallSide.Lower ? 1 : -1;
        double[] f = Naive.Sample(Grid, (x, y, z) =>
        {
            double normal =
                axis == Axis.X ? x
                : axis == Axis.Y ? y
                : z;
            return normal * inward > 0
                ? normal * Math.Exp(-(Math.Pow(x - velocity.X, 2) + Math.Pow(y - velocity.Y, 2) + (z * z)) / 2.4)
                : 0;
        });
        double[] expected = Naive.MomentsOf(Grid, f, 4);
        double[] incident = [-expected[0], .. new double[34]];
        double[] emitted = new double[35];
        Assert.Equal(ClosureStatus.Converged, wall.Reflect(incident, emitted));
        Assert.Equal(0, incident[0] + emitted[0]);
        Assert.All(expected.Zip(emitted), pair => Naive.AssertNear(pair.First, pair.Second, 1e-8, 1e-8));
        Assert.Equal(ClosureStatus.Invalid, wall.Reflect(expected, emitted));
        Assert.Equal(ClosureStatus.Empty, wall.Reflect(emitted, emitted));
        Naive.AssertAllocatesNothing(() => wall.Reflect(incident, emitted));
    }

    private static double[] MomentsOf(GasState gas)
    {
        double[] moments = new double[35];
        gas.ToMoments(moments);
        return moments;
    }
}
