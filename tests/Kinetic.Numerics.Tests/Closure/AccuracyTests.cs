using Flows;

namespace Kinetic.Tests;

/// <summary>Whole flows on their advised pieces, against known answers and against DVM.</summary>
[Trait("Size", "Full")]
public class AccuracyTests
{
    [Theory, InlineData(4), InlineData(30)]
    public void AShockFollowsDvm(double mach) => AssertFollowsDvm(Shocks.Standing(mach), 0.002);

    [Theory, InlineData("sod", 400, 0.01), InlineData("couette", 25, 0.004), InlineData("cavity", 12, 0.008)]
    [
        InlineData("cube", 5, 0.008),
        InlineData("block", 16, 0.02),
        InlineData("jet", 16, 0.02),
        InlineData("beams", 16, 0.035)
    ]
    public void AFlowFollowsDvm(string name, int side, double error) =>
        AssertFollowsDvm(Catalogue.All.Single(flow => flow.Name == name) with { Side = side }, error);

    // Stale tables would make the cells behind its front infeasible.
    [Fact]
    public void AHypersonicBlockFollowsDvm() => AssertFollowsDvm(Catalogue.Block(mach: 15) with { Side = 16 }, 0.02);

    [Theory, InlineData(0.1, false), InlineData(1, false), InlineData(1, true)]
    public void PlatesHaveTheKnownHeatFluxAndStress(double rarefaction, bool isShear)
    {
        Plates plates = new(rarefaction, isShear);
        Naive.AssertNear(plates.Expected, plates.Measure(Run.Of(new MomentSolver(plates.Flow))), 0.01);
    }

    [Fact]
    public void DvmHasTheKnownStress()
    {
        Plates plates = new(Rarefaction: 1, IsShear: true);
        Naive.AssertNear(plates.Expected, plates.Measure(Run.Of(new DiscreteVelocitySolver(plates.Flow))), 0.01);
    }

    [Theory, InlineData(0.1), InlineData(1), InlineData(5)]
    public void PoiseuilleFlowHasKnudsensMinimum(double rarefaction)
    {
        Poiseuille channel = new(rarefaction);
        Naive.AssertNear(channel.Expected, Poiseuille.Measure(Run.Of(new MomentSolver(channel.Flow))), 0.015);
    }

    [Theory, InlineData(1e-3, 0.05), InlineData(1e-4, 0.2)]
    public void AnImexSchemeHasTheGassOwnViscosity(double knudsen, double error)
    {
        ShearWave wave = new(knudsen, Scheme.Imex);
        Naive.AssertNear(1, wave.Measure(Run.Of(new MomentSolver(wave.Flow))), error);
    }

    private static void AssertFollowsDvm(Flow flow, double error)
    {
        MomentSolver solver = new(flow);
        Run run = Run.Of(solver);
        Naive.AssertAtMost(error, run.DistanceFrom(Run.Of(new DiscreteVelocitySolver(flow))).Temperature);
        Naive.AssertAtMost(1e-4 * solver.Solves, solver.Failures);
        Assert.Equal(0, run.AllocatedBytes);
    }
}
