using Kinetic.Benchmarks;

namespace Kinetic.Tests;

/// <summary>A stored table never gives a wrong flux with a good status.</summary>
public class StaleStateTests
{
    [Theory, InlineData(false), InlineData(true)]
    public void SeededJumpsOnWideGridsStayWithinTheBoundAndKeepTheirSigns(bool isCut)
    {
        Jump[] jumps = [.. Enumerable.Range(0, 40).SelectMany(seed => Jumps.Path(seed, isCut))];
        Assert.InRange(jumps.Count(jump => isCut || !jump.Swept), 100, jumps.Length);
        Assert.DoesNotContain(jumps, jump => jump.HasWrongSign || !(jump.InRootsOfTolerance <= Jump.Bound));
    }

    [Fact]
    public void AFaintFastPopulationRenewsTheTable()
    {
        VelocityGrid grid = new(VelocityAxis.Uniform(128, -30, 30));
        FlowClosure flow = new(grid, 4, 1, 1e-6);
        double[] bulk = MomentsOf(grid, new(1, new(0.4), 1));
        double[] both = [.. bulk.Zip(MomentsOf(grid, new(1e-5, new(14), 4.2)), (a, b) => a + b)];
        double[] state = new double[flow.StateLength];
        Solve(flow, bulk, state);
        Naive.AssertNear(-1.18, Solve(flow, both, state).Negative[Moments.IndexOf(4, 0, 0)], 0.01);
    }

    [Fact]
    public void AWildCellDoesNotSlowTheNext()
    {
        VelocityGrid grid = VelocityGrid.Cube(24, -7, 7);
        FlowClosure flow = new(grid, 4, 1);
        double[] healthy = MomentsOf(grid, new(1, new(0.3), 1));
        double[] wild = [.. healthy];
        wild[20] = 1e40;
        double[] state = new double[flow.StateLength];
        Solve(flow, healthy, state);
        Solve(flow, wild, state);

        Array.Clear(state);
        Solve(flow, healthy, state);
        Assert.False(Solve(flow, healthy, state).Result.Swept);
    }

    [Fact]
    public void AnyTwoFlippedSignsCostASweep()
    {
        VelocityGrid grid = VelocityGrid.Cube(16, -7, 7);
        FlowClosure flow = new(grid, 4, 1);
        double[] moments = MomentsOf(grid, new(1, new(0.5, 0.1), 1));
        double[] sound = new double[flow.StateLength];
        double[] right = Solve(flow, moments, sound).Negative;
        for (int place = 1; place + 16 < sound.Length; place += 8)
        {
            double[] state = [.. sound];
            (state[place], state[place + 16]) = (-state[place], -state[place + 16]);
            Assert.All(right.Zip(Solve(flow, moments, state).Negative), pair =>
                Naive.AssertNear(pair.First, pair.Second, 1e-6, 1e-6)
            );
        }
    }

    [Fact]
    public void OneSpanForBothHalvesIsRefused()
    {
        FlowClosure flow = new(VelocityGrid.Cube(8, -4, 4), 2, 1);
        double[] both = new double[10];
        Assert.Throws<ArgumentException>(() => flow.Solve(new double[10], new double[flow.StateLength], both, both));
    }

    // A restart file of a released version holds states of these lengths.
    [Theory, InlineData(4, 1, 724), InlineData(4, 2, 840), InlineData(6, 1, 2756)]
    public void AStateIsAsLongAsAReleasedOne(int order, int dimensions, int length) =>
        Assert.Equal(length, new FlowClosure(VelocityGrid.Cube(16, -6, 6), order, dimensions).StateLength);

    private static double[] MomentsOf(VelocityGrid grid, GasState gas)
    {
        double[] moments = new double[35];
        new Maxwellian(grid).MomentsOf(gas, moments);
        return moments;
    }

    private static (FlowResult Result, double[] Negative) Solve(FlowClosure flow, double[] moments, double[] state)
    {
        double[] negative = new double[moments.Length];
        return (flow.Solve(moments, state, new double[moments.Length], negative), negative);
    }
}
