using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Tests;

/// <summary>Fluxes along any normal, carried quantities, walls at any angle, and f on the whole grid.</summary>
public class FaceTests
{
    private static readonly GasState[] Gases = [new(1, new(2.6, 0.4, 0.2), 1), new(0.7, new(0.3, -0.5, -0.3), 2.5)];

    public static double[] Mixed(VelocityPieces pieces, double share = 1)
    {
        double[][] parts = Solver.Arrays(2, pieces.Grid.Count);
        new Maxwellian(pieces).DistributionOf(Gases[0], parts[0]);
        new Maxwellian(pieces).DistributionOf(Gases[1], parts[1]);
        return [.. parts[0].Zip(parts[1], (a, b) => a + (share * b))];
    }

    public static VelocityPieces PiecesFor(int dimensions, int order = 3) =>
        VelocityPieces.Covering(Gases, dimensions, order);

    [Theory, InlineData(1, 3), InlineData(2, 2), InlineData(2, 3), InlineData(2, 4), InlineData(3, 3)]
    public void EachHalfIsThatOfTheNaiveClosure(int dimensions, int order)
    {
        VelocityPieces pieces = PiecesFor(dimensions, order);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions, Order = order });
        double[] moments = Moments.Of(pieces, Mixed(pieces), order);
        double[][] normals = [.. Enumerable.Range(0, 4).Select(face => Normal(dimensions, face))];
        (double[] positive, double[] negative, double[] state) = (
            new double[4 * moments.Length],
            new double[4 * moments.Length],
            new double[flow.StateLength]
        );
        double[] all = [.. normals.SelectMany(normal => normal)];
        Naive.AssertAllocatesNothing(() => flow.SolveAlong(moments, state, all, positive, negative));
        NaivePiece[] naive =
        [
            .. moments
                .Chunk(Moments.Count(order))
                .Select((own, piece) => new NaivePiece(pieces.GridOf(piece), dimensions, order, own)),
        ];
        double[] Half(Func<double, double, double> side) =>
            [
                .. normals.SelectMany(n =>
                    naive.SelectMany(piece => piece.Sum(v => side(v.Zip(n, (a, b) => a * b).Sum(), 0)))
                ),
            ];
        Naive.AssertClose(Half(Math.Max), positive, 1e-6);
        Naive.AssertClose(Half(Math.Min), negative, 1e-6);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void AnInflowsHalvesAreItsSumsOverTheNodes(int dimensions)
    {
        VelocityPieces pieces = PiecesFor(dimensions);
        double[] n = Normal(dimensions, 1);
        double[][] halves = Solver.Arrays(2, 20 * pieces.Count);
        Maxwellian maxwellian = new(pieces);
        Naive.AssertAllocatesNothing(() =>
            maxwellian.FluxesAlong(Gases[0], new(n[0], n[1], n[2]), halves[0], halves[1])
        );
        Naive.AssertClose(FluxOf(pieces, Mixed(pieces, 0), n, Math.Max, 3), halves[0], 1e-13);
        Naive.AssertClose(FluxOf(pieces, Mixed(pieces, 0), n, Math.Min, 3), halves[1], 1e-13);

        // The closure gives a Maxwellian the same, but for its background.
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        double[][] closed = Solver.Arrays(2, flow.MomentCount);
        flow.SolveAlong(Moments.Of(pieces, Mixed(pieces, 0), 3), new double[flow.StateLength], n, closed[0], closed[1]);
        Naive.AssertClose([.. halves[0], .. halves[1]], [.. closed[0], .. closed[1]], 1e-6);
    }

    [Theory, InlineData(1, false), InlineData(2, false), InlineData(2, true), InlineData(3, false), InlineData(3, true)]
    public void ACarriedQuantityThatIsLinearInVelocityHasItsTrueFluxes(int dimensions, bool isOblique)
    {
        VelocityPieces pieces = PiecesFor(dimensions);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        double[] f = Mixed(pieces, 0);
        double[] g =
        [
            .. f.Zip(Naive.Sample(pieces.Grid, (x, y, _) => 3 + (0.2 * x) - (dimensions > 1 ? 0.3 * y : 0)), (a, b) =>
                a * b
            ),
        ];
        double[][] normals = isOblique
            ? [Normal(dimensions, 2)]
            :
            [
                .. (
                    (double[][])
                        [
                            [1, 0, 0],
                            [0, 1, 0],
                            [0, 0, 1],
                        ]
                )[..dimensions],
            ];
        double[][] gas = Solver.Arrays(2, normals.Length * flow.MomentCount);
        double[][] halves = Solver.Arrays(2, normals.Length * pieces.CarriedCount);
        Carried carried = new(Moments.Of(pieces, g, 1), halves[0], halves[1]);
        FlowResult result = flow.SolveAlong(
            Moments.Of(pieces, f, 3),
            new double[flow.StateLength],
            isOblique ? normals[0] : [],
            gas[0],
            gas[1],
            carried
        );
        Assert.Equal(ClosureStatus.Converged, result.Status);
        Naive.AssertClose([.. normals.SelectMany(n => FluxOf(pieces, g, n, Math.Max, 1))], halves[0], 1e-3);
        Naive.AssertClose([.. normals.SelectMany(n => FluxOf(pieces, g, n, Math.Min, 1))], halves[1], 1e-2);
    }

    [Fact]
    public void ABatchGivesEachCellsOwnBitsAndAStatusForBadData()
    {
        const int Cells = 37;
        VelocityPieces pieces = PiecesFor(2);
        FlowOptions options = new() { Dimensions = 2, Threads = 3 };
        (FlowClosure one, FlowBatch batch) = (new(pieces, options), new(pieces, options));
        double[] moments =
        [
            .. Enumerable.Range(0, Cells).SelectMany(cell => Moments.Of(pieces, Mixed(pieces, cell / 9.0), 3)),
        ];
        double[] normals = [.. Enumerable.Range(0, 2 * Cells).SelectMany(face => Normal(2, face))];
        moments[3] = double.NaN;
        moments[one.MomentCount + 4] *= -1;
        double[][] halves = Solver.Arrays(2, 2 * moments.Length);
        FlowResult[] results = new FlowResult[Cells];
        static Span2D<double> Rows(double[] values) => new(values, Cells, values.Length / Cells);
        batch.SolveAlong(
            Rows(moments),
            Rows(new double[Cells * one.StateLength]),
            Rows(normals),
            Rows(halves[0]),
            Rows(halves[1]),
            results
        );
        Assert.Equal(
            [ClosureStatus.Invalid, ClosureStatus.Blended, ClosureStatus.Converged],
            results[..3].Select(result => result.Status)
        );
        Assert.All(halves[0].Concat(halves[1]), flux => Assert.True(double.IsFinite(flux)));
        for (int cell = 0; cell < Cells; cell++)
        {
            double[][] own = Solver.Arrays(2, 2 * one.MomentCount);
            one.SolveAlong(
                Rows(moments).GetRowSpan(cell),
                new double[one.StateLength],
                Rows(normals).GetRowSpan(cell),
                own[0],
                own[1]
            );
            Assert.Equal(own[0], Rows(halves[0]).GetRowSpan(cell).ToArray());
        }
    }

    [
        Theory,
        InlineData(0.6, 0.7, 0, "unit length"),
        InlineData(0.6, 0, 0.8, "along z"),
        InlineData(double.NaN, 0, 0, "unit length")
    ]
    public void ABadNormalIsRefusedEverywhere(double x, double y, double z, string cause)
    {
        VelocityPieces pieces = PiecesFor(2);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 2 });
        double[][] a = Solver.Arrays(3, flow.MomentCount);
        Action[] calls =
        [
            () => flow.SolveAlong(a[0], new double[flow.StateLength], [x, y, z], a[1], a[2]),
            () => new Maxwellian(pieces).FluxesAlong(Gases[0], new(x, y, z), a[1], a[2]),
            () => _ = new DiffuseWall(pieces, 3, new Vector3D(x, y, z), 1),
        ];
        Assert.All(calls, call => Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message));
    }

    [Theory, InlineData(0.6, -0.8, 1), InlineData(0, -1, 1), InlineData(0, -1, 0.3), InlineData(1, 0, 0)]
    public void AWallBearsTheFreeMolecularLoads(double x, double y, double accommodation)
    {
        // A gas at rest at T = 1.5, and a wall at T = 1 that slides at 0.2.
        (Vector3D normal, Vector3D sliding) = (new(x, y), new(-0.2 * y, 0.2 * x));
        VelocityAxis axis = VelocityAxes.HalfRangeHermite(32, 1.5);
        VelocityPieces pieces = new(new VelocityGrid(axis, axis, VelocityAxes.Hermite(10, 1.5)), [0], [0]);
        DiffuseWall wall = new(pieces, 3, normal, 1, sliding) { Accommodation = accommodation };
        double[][] fluxes = Solver.Arrays(2, 80);
        new Maxwellian(pieces).FluxesAlong(new GasState(1, default, 1.5), normal, fluxes[1], fluxes[0]);
        Assert.Equal(ClosureStatus.Converged, wall.Reflect(fluxes[0], fluxes[1]));
        (double pressure, Vector3D shear, double heat) = wall.LoadOf(fluxes[0], fluxes[1]);
        double mass = Math.Sqrt(1.5 / Math.Tau);
        Naive.AssertNear(0.75 * (2 - accommodation + (accommodation * Math.Sqrt(1 / 1.5))), pressure, 2e-3);
        Naive.AssertNear(-accommodation * mass * 0.2, (x * shear.Y) - (y * shear.X), 5e-3, 1e-3);
        Naive.AssertNear(accommodation * mass * (1 + 0.02), heat, 5e-3, 1e-13);

        double[] carried = new double[pieces.CarriedCount];
        pieces.Carry(fluxes[0], 1.5, carried);
        wall.ReflectCarried(fluxes[0], carried, 1, carried);
        Naive.AssertNear(mass * (1.5 - (0.5 * accommodation)), carried.Chunk(4).Sum(piece => piece[0]), 5e-3);
    }

    [Theory, InlineData(1, 1), InlineData(2, 1), InlineData(3, 1), InlineData(2, 0)]
    public void TheDistributionHasEveryPiecesMoments(int dimensions, double share)
    {
        VelocityPieces pieces = PiecesFor(dimensions);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions });
        double[] moments = Moments.Of(pieces, Mixed(pieces, share), 3);
        double[] f = new double[pieces.Grid.Count];
        Naive.AssertAllocatesNothing(() => flow.GetDistribution(moments, f));
        Assert.Equal(ClosureStatus.Converged, flow.GetDistribution(moments, f).Status);
        Assert.True(f.Min() >= 0);
        Naive.AssertAtMost(1e-11, new MomentCalculator(pieces, 3).MomentError(f, moments));
        Naive.AssertAtMost(share == 0 ? 1e-9 : 0.2, Naive.L2(f, Mixed(pieces, share)));

        // No f has a faint piece with a negative variance, but one has the whole cell's moments.
        moments[4] *= 0.2;
        double[] whole = new double[20];
        pieces.Sum(moments, whole);
        Assert.Equal(ClosureStatus.Blended, flow.GetDistribution(moments, f).Status);
        Assert.True(f.Min() >= 0);
        Naive.AssertAtMost(1e-11, Naive.MomentError(pieces.Grid, f, whole));
    }

    [Fact]
    public void AUniformStreamStaysUniformOnAPolarMesh()
    {
        Cylinder cylinder = new(Knudsen: 0.1, Rings: 6);
        SteadyMoments solver = new(cylinder.Flow, cylinder.Mesh, Cylinder.Stream, wallTemperature: null);
        for (int step = 0; step < 100; step++)
        {
            solver.Step();
            Assert.All(Enumerable.Range(0, solver.Mesh.Count).Select(solver.GasOf), gas =>
                Naive.AssertAtMost(
                    1e-10,
                    Math.Abs(gas.Density - 1)
                        + Math.Abs(gas.Velocity.X - Cylinder.Speed)
                        + Math.Abs(gas.Temperature - 1)
                )
            );
        }
    }

    [Theory, InlineData(double.PositiveInfinity), InlineData(0.1), Trait("Size", "Full")]
    public void ACylinderHasTheLoadsOfDvmAndOfTheFormula(double knudsen)
    {
        Cylinder cylinder = new(knudsen, Rings: 8);
        (SteadyMoments ours, SteadyNodes dvm) = (cylinder.ByMoments(), cylinder.ByNodes());
        ours.Settle(1e-6);
        dvm.Settle(1e-6);
        Assert.Equal(0, ours.Failures);
        Naive.AssertNear(dvm.Loads().Drag, ours.Loads().Drag, 0.005);
        Naive.AssertNear(dvm.Loads().Heat, ours.Loads().Heat, 0.005);
        Naive.AssertNear(3.356, Cylinder.FreeMolecularDrag, 2e-4);
        Assert.Equal(knudsen > 1, Math.Abs((Cylinder.DragCoefficient(ours) / 3.356) - 1) < 0.015);
    }

    private static double[] Normal(int dimensions, int face)
    {
        double[] n =
        [
            Math.Cos(0.3 + (1.7 * face)),
            dimensions > 1 ? Math.Sin(0.3 + (1.7 * face)) : 0,
            dimensions > 2 ? 0.5 - (0.3 * face) : 0,
        ];
        return Array.ConvertAll(n, part => part / Math.Sqrt(n.Sum(each => each * each)));
    }

    private static double[] FluxOf(
        VelocityPieces pieces,
        double[] f,
        double[] n,
        Func<double, double, double> side,
        int order
    ) =>
        Moments.Of(
            pieces,
            [
                .. Naive
                    .Sample(pieces.Grid, (x, y, z) => side((n[0] * x) + (n[1] * y) + (n[2] * z), 0))
                    .Zip(f, (a, b) => a * b),
            ],
            order
        );
}
