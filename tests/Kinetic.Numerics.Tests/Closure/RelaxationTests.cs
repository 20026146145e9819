using CommunityToolkit.HighPerformance;

namespace Kinetic.Tests;

public class RelaxationTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(24, -8, 8);

    private static readonly double[] Streams = Naive.Sample(Grid, (x, y, z) =>
        Math.Exp(-(Math.Pow(x - 0.9, 2) + Math.Pow(y - 0.5, 2) + (z * z)) / 1.4)
        + (0.2 * Math.Exp(-(Math.Pow(x + 0.7, 2) + (y * y) + Math.Pow(z - 0.4, 2)) / 2.6))
    );

    public static TheoryData<CollisionModel, double> Models => PartsTests.Models;

    [Theory, MemberData(nameof(Models))]
    public void OneStepOfAnyLengthLeavesTheExactStressAndHeatFluxInMomentsAndInF(CollisionModel model, double prandtl)
    {
        CollisionTarget collisions = new(Grid, 4, model, prandtl);
        double[] first = Moments.Of(Grid, Streams, 4);
        foreach (CollisionStep step in Enum.GetValues<CollisionStep>())
        {
            double Left(double z) => step == CollisionStep.Exact ? Math.Exp(-z) : 1 / (1 + z);
            foreach (double time in (double[])[0, 0.01, 0.3, 1, 2, 10, 50, double.PositiveInfinity])
            {
                double[] moments = [.. first];
                double[] f = [.. Streams];
                Assert.Equal(ClosureStatus.Converged, collisions.Relax(moments, time, step));
                Assert.Equal(ClosureStatus.Converged, collisions.RelaxDistribution(f, time, step));
                foreach (double[] after in (double[][])[moments, Moments.Of(Grid, f, 4)])
                {
                    AssertConserves(first, after);
                    (GasState was, GasState gas) = (GasState.Of(first), GasState.Of(after));
                    Naive.AssertNear(Left(time), gas.Stress.XX / was.Stress.XX, 0, 1e-5);
                    Naive.AssertNear(Left(time), gas.Stress.XY / was.Stress.XY, 0, 1e-5);
                    Naive.AssertNear(Left(prandtl * time), gas.HeatFlux.X / was.HeatFlux.X, 0, 1e-5);
                }
            }
        }
    }

    [Theory, MemberData(nameof(Models))]
    public void AGasThatTheGridCannotHoldKeepsItsEnergyAndSaysSo(CollisionModel model, double prandtl)
    {
        double[] first = new double[35];
        new GasState(1, default, 0.1).ToMoments(first);
        double[] moments = [.. first];
        CollisionTarget collisions = new(VelocityGrid.Cube(24, -10, 10), 4, model, prandtl);
        Assert.Equal(ClosureStatus.Blended, collisions.Relax(moments, 1));
        AssertConserves(first, moments);
    }

    [Theory, InlineData(CollisionModel.Bgk), InlineData(CollisionModel.Shakhov)]
    public void PiecesRelaxAsTheirNodesDo(CollisionModel model)
    {
        VelocityPieces pieces = new(Grid, x: [0, 1.5], y: [0]);
        CollisionTarget collisions = new(pieces, 3, model);
        double[] moments = Moments.Of(pieces, Streams, 3);
        double[] f = [.. Streams];
        collisions.Relax(moments, 0.8);
        collisions.RelaxDistribution(f, 0.8);
        Assert.All(Moments.Of(pieces, f, 3).Zip(moments), pair =>
            Naive.AssertNear(pair.First, pair.Second, 1e-11, 1e-11)
        );
        Naive.AssertAllocatesNothing(() => collisions.Relax(moments, 0.8));
        Naive.AssertAllocatesNothing(() => collisions.RelaxDistribution(f, 0.8));
    }

    [Fact]
    public void ABatchIsItsCellsOnAnyThreadsAndABadCellSpoilsNoOther()
    {
        const int Cells = 100;
        double[] first = Moments.Of(Grid, Streams, 4);
        double[] times = [.. Enumerable.Range(0, Cells).Select(cell => cell == 7 ? double.NaN : 0.1 * cell)];
        double[] last = [.. first];
        new CollisionTarget(Grid, 4, CollisionModel.EsBgk).Relax(last, times[^1]);
        foreach (int threads in (int[])[1, 3])
        {
            double[] moments = [.. Enumerable.Repeat(first, Cells).SelectMany(cell => cell)];
            moments[35] = -1e-18;
            ClosureStatus[] statuses = new ClosureStatus[Cells];
            new CollisionBatch(Grid, 4, CollisionModel.EsBgk, threads: threads).Relax(
                moments.AsSpan().AsSpan2D(Cells, 35),
                times,
                statuses
            );
            Assert.Equal([1, 7], Enumerable.Range(0, Cells).Where(cell => statuses[cell] != ClosureStatus.Converged));
            Assert.Equal(last, moments[^35..]);
        }
    }

    [Fact]
    public void ThreadsThatShareATargetGetTheRightAnswerOrAnException()
    {
        CollisionTarget shared = new(Grid, 4, CollisionModel.Shakhov);
        double[][] cells = [Moments.Of(Grid, Streams, 4), Moments.Of(Grid, Naive.Lumps(Grid), 4)];
        double[][] right =
        [
            [.. cells[0]],
            [.. cells[1]],
        ];
        Array.ForEach(right, cell => shared.Relax(cell, 1));
        Parallel.For(0, 20_000, i =>
        {
            double[] moments = [.. cells[i % 2]];
            Exception? refusal = Record.Exception(() => shared.Relax(moments, 1));
            Assert.True(refusal is InvalidOperationException || moments.SequenceEqual(right[i % 2]));
        });
    }

    [Theory, InlineData(1), InlineData(2)]
    public void TemperatureIsTheVarianceAlongEachAxisThatHasNodes(int axes)
    {
        VelocityAxis line = VelocityAxis.Uniform(32, -8, 8);
        double[] moments = new double[10];
        new Maxwellian(new VelocityGrid(line, axes > 1 ? line : null)).MomentsOf(new GasState(1, default, 1), moments);
        Naive.AssertNear(1, moments[4], 1e-12);
        Naive.AssertNear(1, GasState.Of(moments).Temperature, 1e-12);
    }

    [Fact]
    public void AWallRefusesAGridThatCannotResolveItAndAFluxThatIsNotFinite()
    {
        Assert.Throws<ArgumentException>(() =>
            new DiffuseWall(VelocityGrid.Cube(25, -8, 8), 4, Axis.X, WallSide.Lower, 0.01)
        );
        double[] incident = new double[35];
        (incident[0], incident[30]) = (-1, double.NaN);
        Assert.Equal(
            ClosureStatus.Invalid,
            new DiffuseWall(Grid, 4, Axis.X, WallSide.Lower, 1).Reflect(incident, incident)
        );
    }

    private static void AssertConserves(double[] before, double[] after)
    {
        static double[] Kept(double[] m) => [.. m[..4], m[4] + m[7] + m[9]];
        Assert.All(Kept(before).Zip(Kept(after)), pair =>
            Naive.AssertNear(pair.First, pair.Second, 1e-12, 1e-12 * before[0])
        );
    }
}
