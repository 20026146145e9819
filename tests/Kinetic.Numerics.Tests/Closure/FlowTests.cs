using Bgk;

namespace Kinetic.Tests;

public class FlowTests
{
    [Theory, InlineData("sod"), InlineData("couette"), Trait("Size", "Full")]
    public void AFullRunHasNoFailedCellKeepsItsMassAndNearsTheReferenceWithEachOrder(string name)
    {
        Flow flow = name == "sod" ? Flow.Sod : Flow.Couette;
        Run reference = Run.Of(new DiscreteVelocitySolver(flow));
        double previous = double.MaxValue;
        foreach (int order in (int[])[2, 4, 6])
        {
            MomentSolver solver = new(flow, order);
            Run run = Run.Of(solver);
            Assert.Equal(0, solver.Failures);
            Naive.AssertAtMost(1e-12, run.MassDrift);
            Naive.AssertAtMost(previous, previous = run.DistanceFrom(reference, 2, 0, 0));
        }
    }

    // An independent NumPy solver, with open ends in place of walls, gave these distances to two digits.
    [Theory, InlineData(2, 1.3e-2), InlineData(4, 2.7e-3), InlineData(6, 9.0e-4)]
    public void ACoarseShockTubeMatchesAnIndependentSolver(int order, double distance)
    {
        Flow flow = Flow.Sod with { Cells = 60, Grid = VelocityGrid.Cube(16, -5, 5) };
        Naive.AssertNear(
            distance,
            Run.Of(new MomentSolver(flow, order)).DistanceFrom(Run.Of(new DiscreteVelocitySolver(flow)), 2, 0, 0),
            0.06
        );
    }

    [Fact]
    public void ATimeStepAllocatesNothing() =>
        Naive.AssertAllocatesNothing(new MomentSolver(Flow.Couette, order: 4, threads: 1).Step);
}
