namespace Kinetic.Tests;

public class PiecesTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(16, -6, 6);

    [Theory, InlineData(1, 3), InlineData(2, 3), InlineData(3, 3), InlineData(1, 2), InlineData(2, 4)]
    public void FluxesAreThoseOfEachPiecesOwnClosure(int dimensions, int order)
    {
        VelocityPieces pieces = new(Grid, [0], dimensions > 1 ? [0] : [], dimensions > 2 ? [0] : []);
        FlowClosure flow = new(pieces, order, dimensions, density: 1, tolerance: 1e-6);
        int count = Moments.Count(order);
        double[] state = new double[flow.StateLength];
        double[] positive = new double[dimensions * flow.MomentCount];
        double[] negative = new double[positive.Length];
        for (int step = 0; step < 8; step++)
        {
            double[] moments = Moments.Of(pieces, Gas(Grid, 1e-4 * step), order);
            FlowResult result = flow.Solve(moments, state, positive, negative);
            Assert.Equal(ClosureStatus.Converged, result.Status);
            for (int piece = 0; piece < pieces.Count; piece++)
            {
                ClosureSolver exact = new(pieces.GridOf(piece), order);
                exact.Solve(moments.AsSpan(piece * count, count));
                for (int axis = 0; axis < dimensions; axis++)
                {
                    double[] right = new double[2 * count];
                    exact.GetHalfRangeFluxes((Axis)axis, right.AsSpan(..count), right.AsSpan(count..));
                    Range own = ((axis * flow.MomentCount) + (piece * count))..(
                        (axis * flow.MomentCount) + ((piece + 1) * count)
                    );
                    Assert.All(right.Zip(positive[own].Concat(negative[own])), pair =>
                        Naive.AssertNear(pair.First, pair.Second, 1e-4, 1e-4)
                    );
                }
            }
        }
    }

    [Fact]
    public void SiUnitsGiveTheFluxesOfScaledOnes()
    {
        double[] FluxesIn(double speed, double density)
        {
            VelocityPieces pieces = VelocityPieces.Covering(
                [new(density, new(4 * speed), speed * speed), new(density, new(speed), 4 * speed * speed)],
                1
            );
            FlowClosure flow = new(pieces, 3, 1, density);
            double[] state = new double[flow.StateLength];
            double[] moments = new double[flow.MomentCount];
            double[] positive = new double[flow.MomentCount];
            for (int step = 0; step < 20; step++)
            {
                new Maxwellian(pieces).MomentsOf(
                    new(density, new((2 + (0.003 * step)) * speed, 0.3 * speed, 0.2 * speed), 2 * speed * speed),
                    moments
                );
                Assert.Equal(
                    ClosureStatus.Converged,
                    flow.Solve(moments, state, positive, new double[positive.Length]).Status
                );
            }

            static int OrderOf((int A, int B, int C) powers) => powers.A + powers.B + powers.C;
            return
            [
                .. positive.Select(
                    (flux, i) => flux / density / Math.Pow(speed, 1 + OrderOf(Moments.PowersOf(i % 20)))
                ),
            ];
        }

        Assert.All(FluxesIn(1, 1).Zip(FluxesIn(4.3e5, 2.7e25)), pair =>
            Naive.AssertNear(pair.First, pair.Second, 1e-6, 1e-7)
        );
    }

    [Fact]
    public void VacuumAndBadCellsGetAStatusAndAStateIsSmall()
    {
        VelocityPieces pieces = new(Grid, x: [0]);
        FlowClosure flow = new(pieces, 3, 1, density: 1);
        double[] state = new double[flow.StateLength];
        double[] positive = new double[40];
        double[] negative = new double[40];
        Assert.Equal(ClosureStatus.Empty, flow.Solve(new double[40], state, positive, negative).Status);
        Assert.All(positive.Concat(negative), flux => Assert.Equal(0, flux));

        double[] moments = Moments.Of(pieces, Gas(Grid, 0), 3);
        Naive.AssertAllocatesNothing(() => flow.Solve(moments, state, positive, negative));
        moments[33] = double.NaN;
        Assert.Equal(ClosureStatus.Invalid, flow.Solve(moments, state, positive, negative).Status);
        Assert.All(positive.Concat(negative), flux => Assert.True(double.IsFinite(flux)));
        Naive.AssertAtMost(50, 8.0 * flow.StateLength / pieces.Count);
    }

    [Fact]
    public void AMirrorAndAForceMoveTheNodes()
    {
        VelocityPieces pieces = new(Grid, x: [-3.2, 0, 3.2]);
        double[] f = Gas(Grid, 0.5);
        double[] moments = Moments.Of(pieces, f, 3);
        pieces.Transform(moments, [-1, 0, 0, 0, 1, 0, 0, 0, 1], new(0, 0.7), moments);
        VelocityPieces moved = new(
            new VelocityGrid(Grid.X, VelocityAxis.Uniform(16, -5.3, 6.7), Grid.Z),
            x: [-3.2, 0, 3.2]
        );
        double[] mirrored = [.. f.Chunk(16).SelectMany(Enumerable.Reverse)];
        Assert.All(Moments.Of(moved, mirrored, 3).Zip(moments), pair =>
            Naive.AssertNear(pair.First, pair.Second, 1e-12, 1e-12)
        );
    }

    [Fact]
    public void WhatCannotWorkIsRefusedWithWhatToChange()
    {
        static string Refusal(Action action) => Assert.Throws<ArgumentException>(action).Message;
        VelocityPieces pieces = new(Grid, x: [0, 2.5]);
        double[] moments = new double[60];
        Assert.Contains("cut", Refusal(() => _ = new FlowClosure(pieces, 3, 2, density: 1)));
        Assert.Contains("nodes", Refusal(() => _ = new FlowClosure(pieces, 3, 1, density: 1)));
        Assert.Contains(
            "cut",
            Refusal(() => pieces.Transform(moments, [1, 0, 0, 0, 1, 0, 0, 0, 1], new(0.1), moments))
        );
        Assert.Contains(
            "symmetric",
            Refusal(() => pieces.Transform(moments, [-1, 0, 0, 0, 1, 0, 0, 0, 1], default, moments))
        );
        Assert.Contains("Shakhov", Refusal(() => _ = new CollisionTarget(pieces, 3, CollisionModel.EsBgk)));
    }

    [Theory, InlineData(4), InlineData(12), InlineData(64)]
    public void GaussRulesSumAMaxwelliansMomentsExactly(int count)
    {
        const double Temperature = 2.5;
        static double Sum(VelocityAxis axis, Func<double, double> of) =>
            axis
                .Nodes.ToArray()
                .Zip(axis.Weights.ToArray(), (v, w) => w * of(v) * Math.Exp(-v * v / (2 * Temperature)))
                .Sum();

        double mass = Math.Sqrt(2 * Math.PI * Temperature);
        Naive.AssertNear(
            3 * Temperature * Temperature * mass,
            Sum(VelocityAxes.Hermite(count, Temperature), v => Math.Pow(v, 4)),
            1e-11
        );
        Naive.AssertNear(
            2 * Temperature * Temperature,
            Sum(VelocityAxes.HalfRangeHermite(count, Temperature), v => Math.Pow(Math.Max(v, 0), 3)),
            1e-11
        );
        Naive.AssertNear(mass, Sum(VelocityAxes.Panels(Math.Max(count, 16), -12, -3, 0, 3, 12), _ => 1), 1e-9);
        Naive.AssertNear(mass, Sum(VelocityAxes.Stretched(count + 40, -12, 12, 3, 1), _ => 1), 1e-9);
    }

    private static double[] Gas(VelocityGrid grid, double drift) =>
        Naive.Sample(grid, (x, y, z) =>
            Math.Exp(-(Math.Pow(x - 0.4 - drift, 2) + Math.Pow(y - 0.2, 2) + Math.Pow(z + 0.1, 2)) / 3)
            * (x > 0 ? 1 : 0.5)
        );
}
