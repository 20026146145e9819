using Flows;

namespace Kinetic.Tests;

public class FlowTests
{
    [Theory, InlineData("sod"), InlineData("couette"), Trait("Size", "Full")]
    public void AFullRunHasNoFailedCellKeepsItsMassAndNearsTheReferenceWithEachOrder(string name)
    {
        Flow flow = Named(name).Whole;
        Run reference = Run.Of(new DiscreteVelocitySolver(flow));
        double previous = double.MaxValue;
        foreach (int order in (int[])[2, 4, 6])
        {
            MomentSolver solver = new(flow, order);
            Run run = Run.Of(solver);
            Assert.Equal(0, solver.Failures);
            Naive.AssertAtMost(1e-12, run.Drift.Mass);
            Naive.AssertAtMost(previous, previous = DistanceInPressure(run, reference));
        }
    }

    // An independent NumPy solver, with open ends in place of walls, gave these distances to two digits.
    [Theory, InlineData(2, 1.3e-2), InlineData(4, 2.7e-3), InlineData(6, 9.0e-4)]
    public void ACoarseShockTubeMatchesAnIndependentSolver(int order, double distance)
    {
        Flow flow = Catalogue.Sod.On(VelocityGrid.Cube(16, -5, 5)) with { Side = 60 };
        Naive.AssertNear(
            distance,
            DistanceInPressure(Run.Of(new MomentSolver(flow, order)), Run.Of(new DiscreteVelocitySolver(flow))),
            0.06
        );
    }

    [
        Theory,
        InlineData("cavity"),
        InlineData("vortex"),
        InlineData("blast"),
        InlineData("block"),
        InlineData("jet"),
        InlineData("beams"),
        Trait("Size", "Full")
    ]
    public void ALinearisationLeavesAFlowAsNearToDvmAsTheExactClosureIs(string name)
    {
        Flow flow = Named(name).Whole with { Side = 12 };
        Run dvm = Run.Of(new DiscreteVelocitySolver(flow));
        MomentSolver solver = new(flow, order: 4);
        Run run = Run.Of(solver);
        (double temperature, double heatFlux, _) = Run.Of(new MomentSolver(flow, order: 4, tolerance: 0))
            .DistanceFrom(dvm);
        Assert.Equal((0, 0), (solver.Failures, run.AllocatedBytes));
        Naive.AssertAtMost(0.9, (double)solver.Swept / solver.Solves);
        Naive.AssertAtMost(1.1 * temperature, run.DistanceFrom(dvm).Temperature);
        Naive.AssertAtMost(1.1 * heatFlux, run.DistanceFrom(dvm).HeatFlux);
    }

    [Theory, InlineData("vortex"), InlineData("block"), InlineData("body")]
    public void TheFusedDvmIsThePlainScheme(string name)
    {
        Flow flow = Named(name).On(VelocityGrid.Cube(16, -9, 11)) with { Side = 6, EndTime = 0.03 };
        Run fused = Run.Of(new DiscreteVelocitySolver(flow));
        Run plain = Run.Of(new DiscreteVelocitySolver(flow, isFused: false));
        Run free = Run.Of(new DiscreteVelocitySolver(flow with { CollisionRate = (_, _) => 0 }));
        Assert.InRange(free.DistanceFrom(plain).HeatFlux, 0.01, double.MaxValue);
        Naive.AssertAtMost(1e-10, fused.DistanceFrom(plain).HeatFlux);
        Assert.All(fused.Gases.Zip(plain.Gases), pair =>
            Naive.AssertNear(pair.Second.Pressure, pair.First.Pressure, 1e-12)
        );
    }

    [Theory, InlineData("shock"), InlineData("block"), InlineData("jet"), Trait("Size", "Full")]
    public void FrontsFailNoCellAtSecondOrder(string name)
    {
        Flow flow = name == "shock" ? Shocks.Standing(mach: 8) : Named(name) with { Side = 16 };
        MomentSolver solver = new(flow.Whole with { Scheme = Scheme.Split }, order: 4);
        Assert.Equal((0, 0), (Run.Of(solver).AllocatedBytes, solver.Failures));
    }

    [Fact, Trait("Size", "Full")]
    public void AStrongShocksFaintPrecursorStaysFeasibleAtOrder6()
    {
        MomentSolver solver = new(Shocks.Standing(mach: 8).Whole, order: 6);
        Run.Of(solver);
        Assert.Equal(0, solver.Failures);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void ASmoothWaveConvergesAtSecondOrder(bool isDvm)
    {
        double[] DensityOn(int cells)
        {
            Flow flow = new("wave", new(VelocityGrid.Cube(10, -4.5, 4.5)), 1, cells)
            {
                Start = at =>
                    new(1 + (0.1 * double.SinPi(2 * at.X) * double.SinPi(1.0 / cells) * cells / Math.PI), new(0.3), 1),
                CollisionRate = (density, _) => 10 * density,
                EndTime = 0.1,
                Scheme = Scheme.Split,
            };
            Solver solver = isDvm
                ? new DiscreteVelocitySolver(flow)
                : new MomentSolver(flow, order: 4, tolerance: 1e-8);
            return Array.ConvertAll(Run.Of(solver).Gases, gas => gas.Density);
        }

        static double Gap(double[] coarse, double[] fine) =>
            coarse.Select((value, i) => Math.Abs(value - ((fine[2 * i] + fine[(2 * i) + 1]) / 2))).Average();
        double[] middle = DensityOn(128);
        Assert.InRange(Math.Log2(Gap(DensityOn(64), middle) / Gap(middle, DensityOn(256))), 1.9, 3);
    }

    // Round-off in vz that grew would end the mirror symmetry, and double the cost of every sweep.
    [Theory, InlineData(0), InlineData(1e-4)]
    public void AFlowThatIsEvenInVzStaysSo(double tolerance)
    {
        Run run = Run.Of(new MomentSolver(Catalogue.Couette.Whole with { EndTime = 0.5 }, order: 4, tolerance));
        Naive.AssertAtMost(1e-15, run.Gases.Max(gas => Math.Abs(gas.Velocity.Z) + Math.Abs(gas.HeatFlux.Z)));
    }

    [Theory, InlineData("vortex"), InlineData("blast")]
    public void APeriodicFlowConservesByEverySolverAndAStepAllocatesNothing(string name)
    {
        Flow flow = Named(name) with { Side = 8, EndTime = 0.2 };
        foreach (
            Solver solver in (Solver[])
                [new MomentSolver(flow), new MomentSolver(flow.Whole, order: 4), new DiscreteVelocitySolver(flow)]
        )
        {
            Naive.AssertAtMost(1e-13, Run.Of(solver).Drift.All);
            Naive.AssertAllocatesNothing(solver.Step);
        }
    }

    private static Flow Named(string name) => Catalogue.All.Single(flow => flow.Name == name);

    // The relative L1 distance in M(2, 0, 0).
    private static double DistanceInPressure(Run run, Run reference)
    {
        static double[] Profile(Run run) =>
            [.. Enumerable.Range(0, run.Gases.Length).Select(cell => run.Solver.MomentsOf(cell)[4])];
        return Errors.NextMoments(Profile(run), Profile(reference)).Relative;
    }
}
