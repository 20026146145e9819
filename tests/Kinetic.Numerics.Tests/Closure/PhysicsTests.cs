namespace Kinetic.Tests;

public class PhysicsTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(20, -6, 6);

    [Fact]
    public void AGasStateIsItsDefinitionAndComesBackFromItsMoments()
    {
        double[] f = Naive.Lumps(Grid);
        double[] moments = Moments.Of(Grid, f, 5);
        GasState gas = GasState.Of(moments);
        (double ux, double uy, double uz) = gas.Velocity;

        double Sum(Func<double, double, double, double> of) =>
            Naive.Nodes(Grid).Zip(f, (v, value) => v.Weight * value * of(v.X - ux, v.Y - uy, v.Z - uz)).Sum();

        Naive.AssertNear(0, Sum((x, y, z) => x + (2 * y) + (3 * z)), 0, 1e-13);
        Naive.AssertNear(Sum((x, y, z) => (x * x) + (y * y) + (z * z)) / 3, gas.Pressure, 1e-12);
        Naive.AssertNear(Sum((x, y, _) => x * y), gas.Stress.XY, 1e-12);
        Naive.AssertNear(Sum((_, _, z) => z * z) - gas.Pressure, gas.Stress.ZZ, 1e-11);
        Naive.AssertNear(Sum((x, y, z) => 0.5 * y * ((x * x) + (y * y) + (z * z))), gas.HeatFlux.Y, 1e-11);

        double[] central = new double[moments.Length];
        double[] back = new double[moments.Length];
        Moments.ToCentral(moments, central);
        Moments.FromCentral(central, gas.Velocity, back);
        Naive.AssertNear(Sum((x, y, z) => x * x * y * z * z), central[Moments.IndexOf(2, 1, 2)], 1e-11);
        Naive.AssertAtMost(1e-13, Naive.MomentError(Grid, f, back));

        gas.ToMoments(back);
        GasState again = GasState.Of(back);
        Naive.AssertNear(gas.Temperature, again.Temperature, 1e-13);
        Naive.AssertNear(gas.Stress.YZ, again.Stress.YZ, 1e-12);
        Naive.AssertNear(gas.HeatFlux.X, again.HeatFlux.X, 1e-12);
    }

    [Theory, InlineData(Axis.X), InlineData(Axis.Y), InlineData(Axis.Z)]
    public void AMaxwelliansMomentsAndHalfFluxesAreThoseOfItsNodes(Axis axis)
    {
        GasState gas = new(2.5, new(0.7, -0.4, 0.2), 1.3);
        Maxwellian maxwellian = new(Grid);
        double[] f = new double[Grid.Count];
        double[] moments = new double[35];
        double[] positive = new double[35];
        double[] negative = new double[35];
        Assert.True(maxwellian.DistributionOf(gas, f));
        Assert.True(maxwellian.MomentsOf(gas, moments));
        Assert.True(maxwellian.HalfRangeFluxesOf(gas, axis, positive, negative));

        double[] speeds = Naive.Sample(Grid, (x, y, z) => axis == Axis.X ? x
            : axis == Axis.Y ? y
            : z);
        Naive.AssertNear(1.3, GasState.Of(moments).Temperature, 1e-12);
        Naive.AssertAtMost(1e-13, Naive.MomentError(Grid, f, moments));
        Naive.AssertAtMost(
            1e-13,
            Naive.MomentError(Grid, [.. f.Zip(speeds, (value, v) => value * Math.Max(v, 0))], positive)
        );
        Naive.AssertAtMost(
            1e-13,
            Naive.MomentError(Grid, [.. f.Zip(speeds, (value, v) => value * Math.Min(v, 0))], negative)
        );
    }

    [Fact]
    public void ACoveringGridReachesPastEveryGas()
    {
        VelocityGrid grid = VelocityGrid.Covering([new(1, new(10), 1), new(4, new(2), 4)], 24);
        Naive.AssertNear(2 - 9, grid.X.Nodes[0], 1e-14);
        Naive.AssertNear(10 + 4.5, grid.X.Nodes[^1], 1e-14);
        Naive.AssertNear(9, grid.Y.Nodes[^1], 1e-14);
    }

    // The largest roots of the Hermite polynomials, over the sound speed.
    [Theory, InlineData(2, 1.34164079), InlineData(4, 2.21299946), InlineData(6, 2.90507811)]
    public void EquilibriumHasTheKnownWaveSpeedsAndEntropy(int order, double mach)
    {
        ClosureSolver solver = new(VelocityGrid.Cube(40, -10, 10), order);
        double[] moments = new double[solver.MomentCount];
        double[] speeds = new double[solver.WaveCount];
        new GasState(2, new(0.3), 1).ToMoments(moments);
        solver.Solve(moments);
        Assert.True(solver.TryGetWaveSpeeds(Axis.X, speeds));
        Naive.AssertNear(mach, (speeds[^1] - 0.3) / Math.Sqrt(5.0 / 3), 1e-7);
        Naive.AssertNear(-mach, (speeds[0] - 0.3) / Math.Sqrt(5.0 / 3), 1e-7);
        Naive.AssertNear(2 * ((1.5 * Math.Log(2 * Math.PI * Math.E)) - Math.Log(2)), solver.GetEntropy(), 1e-9);
        Naive.AssertAllocatesNothing(() => solver.TryGetWaveSpeeds(Axis.Y, speeds));
    }

    [Fact, Trait("Size", "Full")]
    public void TheShockSampleFollowsTheKineticSolverWithNoFailedCell()
    {
        Flows.Flow shock = Flows.Shocks.Standing(mach: 4).Whole;
        Flows.MomentSolver solver = new(shock, order: 4);
        Flows.Run reference = Flows.Run.Of(new Flows.DiscreteVelocitySolver(shock));
        Naive.AssertAtMost(0.05, Flows.Run.Of(solver).DistanceFrom(reference).Temperature);
        Assert.Equal(0, solver.Failures);
        Naive.AssertAllocatesNothing(solver.Step);
    }
}
