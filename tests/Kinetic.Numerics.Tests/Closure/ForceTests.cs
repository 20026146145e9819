using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Tests;

/// <summary>Forces across cuts. A Maxwellian stays one, so each piece's true moments are known.</summary>
public class ForceTests
{
    private static readonly VelocityAxis Along = VelocityAxes.Panels(7, -8, -4, -2, 0, 2, 4, 8);

    [Theory]
    [InlineData(1, 0.5, 0, 0, 200)]
    [InlineData(1, 0.5, 0.3, -0.2, 1)]
    [InlineData(1, -2.5, 0, 0, 1)]
    [InlineData(2, 1.5, -2, 0.2, 1)]
    [InlineData(2, 0.5, 0.5, 0, 50)]
    [InlineData(3, 1, 0.5, -0.7, 1)]
    public void AKickMovesEveryPieceAsTheMaxwellianMoves(int dimensions, double x, double y, double z, int calls)
    {
        VelocityPieces pieces = PiecesFor(dimensions, [0]);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        (double[] moments, double[] state) = (MomentsOf(pieces, default), new double[flow.StateLength]);
        for (int call = 0; call < calls; call++)
        {
            Assert.Equal(
                ClosureStatus.Converged,
                flow.Accelerate(moments, state, new(x / calls, y / calls, z / calls)).Status
            );
        }

        AssertIs(pieces, new(x, y, z), moments);
    }

    [
        Theory,
        InlineData(2, 0, 1, 1),
        InlineData(2, 0, 1, 64),
        InlineData(2, 0, 0.3, 1),
        InlineData(1, 0, 0.3, 1),
        InlineData(2, 1, 0.3, 1)
    ]
    public void ABeamGoesRoundInAMagneticField(int dimensions, int tilt, double turns, int calls)
    {
        VelocityPieces pieces = PiecesFor(dimensions, [0]);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        (double[] moments, double[] state) = (MomentsOf(pieces, new(2)), new double[flow.StateLength]);
        double angle = Math.Tau * turns;
        Vector3D turn = new(0, tilt * angle / calls, (1 - tilt) * angle / calls);
        for (int call = 0; call < calls; call++)
        {
            Assert.Equal(ClosureStatus.Converged, flow.Accelerate(moments, state, default, turn).Status);
        }

        AssertIs(
            pieces,
            new(2 * Math.Cos(angle), 2 * (1 - tilt) * Math.Sin(angle), -2 * tilt * Math.Sin(angle)),
            moments
        );
    }

    [Fact]
    public void CrossedFieldsLeaveAGasAtTheirDrift()
    {
        VelocityPieces pieces = PiecesFor(2, [-2, 0, 2]);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 2 });
        (double[] moments, double[] state) = (MomentsOf(pieces, new(1)), new double[flow.StateLength]);
        Naive.AssertAllocatesNothing(() => flow.Accelerate(moments, state, change: new(0, -0.7), turn: new(0, 0, 0.7)));
        AssertIs(pieces, new(1), moments);
    }

    [Fact]
    public void ACarriedQuantityMovesWithItsParticles()
    {
        VelocityPieces pieces = PiecesFor(2, [0]);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 2 });
        double[] CarriedBy(double drift) =>
            Moments.Of(
                pieces,
                Naive.Sample(pieces.Grid, (x, y, z) =>
                    (2 + (0.3 * (x - drift)))
                    * Math.Exp(-(Math.Pow(x - drift, 2) + (y * y) + (z * z)) / 2)
                    / Math.Pow(Math.Tau, 1.5)
                ),
                1
            );
        double[] carried = CarriedBy(0);
        flow.Accelerate(MomentsOf(pieces, default), new double[flow.StateLength], new(1.2), carried: carried);
        Naive.AssertClose(CarriedBy(1.2), carried, 1e-3);
        Naive.AssertNear(CarriedBy(0).Chunk(4).Sum(piece => piece[0]), carried.Chunk(4).Sum(piece => piece[0]), 1e-13);
    }

    [Theory]
    [InlineData(7, 0, ClosureStatus.Pressed)]
    [InlineData(0, -6, ClosureStatus.Pressed)]
    [InlineData(30, 0, ClosureStatus.Pressed)]
    [InlineData(1e9, 0, ClosureStatus.Invalid)]
    [InlineData(double.NaN, 0, ClosureStatus.Invalid)]
    public void TheStatusTellsOfAKickThatTheGridCannotTake(double x, double y, ClosureStatus expected)
    {
        VelocityPieces pieces = PiecesFor(1, [0]);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 1 });
        double[] moments = MomentsOf(pieces, default);
        Assert.Equal(expected, flow.Accelerate(moments, new double[flow.StateLength], new(x, y)).Status);
        Naive.AssertNear(1, pieces.GasOf(moments).Density, 1e-12);
        Assert.True(expected != ClosureStatus.Invalid || moments.SequenceEqual(MomentsOf(pieces, default)));
    }

    [Theory, InlineData(1, 0.4, 1), InlineData(1, -3, 1), InlineData(1, -3, 100), InlineData(2, -2, 1)]
    public void CoarseNodesKeepEachPiecesMassToOnePerCent(int dimensions, double kick, int calls)
    {
        VelocityPieces pieces = VelocityPieces.Covering([new(1, new(4), 1), new(1, default, 3)], dimensions);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        (double[] moments, double[] state) = (MomentsOf(pieces, new(3.5)), new double[flow.StateLength]);
        for (int call = 0; call < calls; call++)
        {
            flow.Accelerate(moments, state, new(kick / calls));
        }

        Naive.AssertAtMost(0.01, MissOf(pieces, new(3.5 + kick), moments));
    }

    [Fact]
    public void ABatchGivesEachCellsOwnBits()
    {
        const int Cells = 35;
        VelocityPieces pieces = PiecesFor(2, [0]);
        FlowOptions options = new() { Dimensions = 2, Threads = 2 };
        (FlowClosure one, FlowBatch batch) = (new(pieces, options), new(pieces, options));
        double[] start = MomentsOf(pieces, new(0.5, -0.3));
        double[] moments = [.. Enumerable.Range(0, Cells).SelectMany(_ => start)];
        double[] changes = [.. Enumerable.Range(0, 3 * Cells).Select(i => Math.Sin(i) * (i % 7) / 20)];
        double[] turns = [.. Enumerable.Range(0, 3 * Cells).Select(i => i % 6 == 2 || i % 33 == 0 ? 0.02 : 0)];
        static Span2D<double> Rows(double[] values) => new(values, Cells, values.Length / Cells);
        batch.Accelerate(
            Rows(moments),
            Rows(new double[Cells * one.StateLength]),
            Rows(changes),
            new FlowResult[Cells],
            Rows(turns)
        );
        for (int cell = 0; cell < Cells; cell++)
        {
            Vector3D Of(double[] values) => new(values[3 * cell], values[(3 * cell) + 1], values[(3 * cell) + 2]);
            double[] own = [.. start];
            one.Accelerate(own, new double[one.StateLength], Of(changes), Of(turns));
            Assert.Equal(own, Rows(moments).GetRowSpan(cell).ToArray());
        }
    }

    [Fact]
    public void ALangmuirWaveHasLandausRate()
    {
        Landau plasma = new(slabs: 16);
        (double rate, double frequency) = Landau.Fit(plasma.Run());
        Assert.Equal(0, plasma.Failures);
        Naive.AssertNear(Landau.KnownRate, rate, 0.02);
        Naive.AssertNear(Landau.KnownFrequency, frequency, 0.01);
    }

    private static VelocityPieces PiecesFor(int dimensions, double[] cuts) =>
        new(
            new VelocityGrid(Along, Along, dimensions < 3 ? VelocityAxis.Uniform(17, -8, 8) : Along),
            cuts,
            dimensions > 1 ? cuts : [],
            dimensions > 2 ? cuts : []
        );

    private static double[] MomentsOf(VelocityPieces pieces, Vector3D velocity)
    {
        double[] moments = new double[20 * pieces.Count];
        Assert.True(new Maxwellian(pieces).MomentsOf(new GasState(1, velocity, 1), moments));
        return moments;
    }

    /// <summary>The largest miss of a piece's mass.</summary>
    private static double MissOf(VelocityPieces pieces, Vector3D velocity, double[] moments) =>
        moments
            .Chunk(20)
            .Zip(MomentsOf(pieces, velocity).Chunk(20), (ours, truth) => Math.Abs(ours[0] - truth[0]))
            .Max();

    private static void AssertIs(VelocityPieces pieces, Vector3D velocity, double[] moments)
    {
        GasState gas = pieces.GasOf(moments);
        Naive.AssertNear(1, gas.Density, 1e-12);
        Naive.AssertNear(1, gas.Temperature, 1e-11);
        Naive.AssertAtMost(
            1e-11,
            Math.Abs(gas.Velocity.X - velocity.X)
                + Math.Abs(gas.Velocity.Y - velocity.Y)
                + Math.Abs(gas.Velocity.Z - velocity.Z)
        );
        Naive.AssertAtMost(2e-3, MissOf(pieces, velocity, moments));
    }
}
