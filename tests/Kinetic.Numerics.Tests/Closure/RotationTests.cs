using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Tests;

/// <summary>A gas with rotation, and the capped heat flux that it shares with Shakhov's model.</summary>
public class RotationTests
{
    private static readonly VelocityPieces Pieces = FaceTests.PiecesFor(2);

    public static TheoryData<double> Times => [0, 1e-9, 1e-6, 1e-3, 0.3, 5, 1e3, 1e6, double.PositiveInfinity];

    [Theory, MemberData(nameof(Times))]
    public void EveryDepartureDecaysAtItsOwnRateAndTheStepConserves(double time)
    {
        // The faster particles have more rotational energy, so it has a heat flux too.
        double[] f = FaceTests.Mixed(Pieces);
        double[] m = Moments.Of(Pieces, f, 3);
        double[] e = Moments.Of(
            Pieces,
            [.. f.Zip(Naive.Sample(Pieces.Grid, (x, y, _) => 1.2 + (0.1 * (x - y))), (a, b) => a * b)],
            1
        );
        (GasState before, double rotational, double flux) = Read(m, e);
        RotationalCollisions collisions = new(Pieces, 3, new RotationModel { CollisionNumber = 3.5 });
        Assert.Equal(ClosureStatus.Converged, collisions.Relax(m, e, time));

        (GasState after, double rotationalAfter, double fluxAfter) = Read(m, e);
        double mean = ((3 * before.Temperature) + (2 * rotational)) / 5;
        Naive.AssertNear(before.Density, after.Density, 1e-14);
        Naive.AssertNear(before.Velocity.X, after.Velocity.X, 1e-14);
        Naive.AssertNear(mean, ((3 * after.Temperature) + (2 * rotationalAfter)) / 5, 1e-14);
        Naive.AssertNear(mean + ((rotational - mean) * Math.Exp(-time / 3.5)), rotationalAfter, 1e-13);
        Naive.AssertNear(before.Stress.XY * Math.Exp(-time), after.Stress.XY, 0, 1e-4);
        Naive.AssertNear(before.HeatFlux.X * Math.Exp(-time * (2 + (0.7646 / 3.5)) / 3), after.HeatFlux.X, 0, 2e-3);
        Naive.AssertNear(flux * Math.Exp(-time * (1 + (0.55 * 0.6951 / 3.5)) / 1.55), fluxAfter, 0, 1e-13);
        Naive.AssertAllocatesNothing(() => collisions.Relax(m, e, time));
    }

    [Fact]
    public void ParkersNumberFollowsHisFormula()
    {
        RotationModel model = Species.Nitrogen.Rotation!;
        double At(double kelvin) => model.CollisionNumberAt(Species.Nitrogen.TemperatureOf(kelvin));
        Naive.AssertNear(18.1 / (1 + 2.784164 + 5.608994), At(91.5), 1e-6);
        Naive.AssertNear(18.1, At(1e15), 1e-5);
        Assert.Equal([1, 1], [At(1), At(0)]);

        (double[] m, double[] e) = AtRest(translational: 2, rotational: 1);
        new RotationalCollisions(Pieces, 3, model with { ParkerTemperature = 2 }).Relax(m, e, 0.5);
        Naive.AssertNear(1.6 - (0.6 * Math.Exp(-0.5 / At(91.5))), Read(m, e).Rotational, 1e-12);
    }

    [Fact]
    public void ABatchGivesEachCellsOwnBitsAndLeavesBadCellsAlone()
    {
        const int Cells = 70;
        (double[] M, double[] E)[] cells = [.. Enumerable.Range(0, Cells).Select(cell => AtRest(1 + (cell / 50.0), 1))];
        double[] times = [.. Enumerable.Range(0, Cells).Select(cell => cell == 3 ? -1 : cell / 10.0)];
        Array.Clear(cells[0].M);
        cells[1].E[5] = double.NaN;
        cells[2] = AtRest(1, -0.1);
        cells[4] = AtRest(1, 1e4);
        (double[] m, double[] e) = ([.. cells.SelectMany(cell => cell.M)], [.. cells.SelectMany(cell => cell.E)]);
        ClosureStatus[] statuses = new ClosureStatus[Cells];
        RotationalCollisions collisions = new(Pieces, 3, threads: 3);
        static Span2D<double> Rows(double[] values) => new(values, Cells, values.Length / Cells);
        collisions.Relax(Rows(m), Rows(e), times, statuses);

        Assert.Equal(
            [
                ClosureStatus.Empty,
                ClosureStatus.Invalid,
                ClosureStatus.Invalid,
                ClosureStatus.Invalid,
                ClosureStatus.Blended,
                ClosureStatus.Converged,
            ],
            statuses[..6]
        );
        for (int cell = 5; cell < Cells; cell++)
        {
            collisions.Relax(cells[cell].M, cells[cell].E, times[cell]);
        }

        Assert.Equal([.. cells.SelectMany(cell => cell.M), .. cells.SelectMany(cell => cell.E)], [.. m, .. e]);
        Naive.AssertAllocatesNothing(() => collisions.Relax(Rows(m), Rows(e), times, statuses));
    }

    [Fact]
    public void BadSettingsAreRefusedByName()
    {
        static void Refused(string cause, Func<object> make) =>
            Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(make).Message);
        Refused("collision number", () => new RotationModel { CollisionNumber = 0.5 });
        Refused("several nodes", () => new RotationalCollisions(new(new VelocityGrid(Pieces.Grid.X)), 3));
        Refused("four for each piece", () =>
            new RotationalCollisions(Pieces, 3).Relax(AtRest(1, 1).M, new double[4], 1)
        );
    }

    [Theory, InlineData(2), InlineData(3), InlineData(5), InlineData(10)]
    public void AShockIsThatOfDvmAndHasTheJumpOfADiatomicGas(double mach)
    {
        Flow flow = RealShocks.Nitrogen(mach);
        RotatingMoments solver = new(flow, new RotationModel());
        double[][] ours = solver.Run();
        Naive.AssertAtMost(0.003, RealShocks.Distances(ours, new RotatingNodes(flow, new RotationModel()).Run()).Max());
        Naive.AssertAtMost(1e-3, solver.FailedShare);

        double compression = 6 * mach * mach / ((mach * mach) + 5);
        Naive.AssertNear(compression, ours[0][^4], 0.01);
        Naive.AssertNear(((7 * mach * mach) - 1) / (6 * compression), ours[2][^4], 0.01);
    }

    [Fact, Trait("Size", "Full")]
    public void AShockIsAsThickAsTheManualSays() =>
        Naive.AssertNear(0.136, RealShocks.InverseThickness(RealShocks.MeasuredMach, new RotationModel()), 0.01);

    [Fact]
    public void ACapLetsShakhovRunAStrongShockAndLeavesAMildCellAlone()
    {
        MomentSolver solver = new(Shocks.Standing(mach: 8) with { Model = CollisionModel.CappedShakhov });
        Run.Of(solver);
        Assert.Equal(0, solver.Failures);

        double[][] mild = [.. Enumerable.Range(0, 2).Select(_ => Moments.Of(Pieces, FaceTests.Mixed(Pieces), 3))];
        new CollisionTarget(Pieces, 3, CollisionModel.Shakhov).Relax(mild[0], 0.2);
        new CollisionTarget(Pieces, 3, CollisionModel.CappedShakhov).Relax(mild[1], 0.2);
        Assert.Equal(mild[0], mild[1]);

        // At this Prandtl number, the target would have −9 times the cell's heat flux.
        double[] m = Moments.Of(Pieces, FaceTests.Mixed(Pieces), 3);
        new CollisionTarget(Pieces, 3, CollisionModel.CappedShakhov, prandtl: 10).GetMoments(m, m);
        GasState target = Pieces.GasOf(m);
        double heat = double.Hypot(double.Hypot(target.HeatFlux.X, target.HeatFlux.Y), target.HeatFlux.Z);
        Naive.AssertNear(2 * target.Pressure * Math.Sqrt(target.Temperature) / 3, heat, 5e-3);
    }

    private static (double[] M, double[] E) AtRest(double translational, double rotational)
    {
        (double[] m, double[] e) = (new double[20 * Pieces.Count], new double[Pieces.CarriedCount]);
        new Maxwellian(Pieces).MomentsOf(new GasState(1, default, translational), m);
        Pieces.Carry(m, rotational, e);
        return (m, e);
    }

    private static (GasState Gas, double Rotational, double Flux) Read(double[] m, double[] e)
    {
        GasState gas = Pieces.GasOf(m);
        double[] whole = new double[4];
        Pieces.Sum(e, whole);
        return (gas, whole[0] / gas.Density, whole[1] - (gas.Velocity.X * whole[0]));
    }
}
