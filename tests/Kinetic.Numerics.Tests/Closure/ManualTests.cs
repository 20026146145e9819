using System.Numerics.Tensors;

namespace Kinetic.Tests;

/// <summary>The code of the pages on flows. Their transforms are in <see cref="PartsTests"/>.</summary>
public class ManualTests
{
    [Theory, InlineData("flows"), InlineData("meshes"), InlineData("forces"), InlineData("real-gases")]
    public void EveryBlockOfAPageIsInATest(string page)
    {
        static string Squeezed(string text) =>
            string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))).Replace(",}", "}");
        string folder = Repository.File("tests/Kinetic.Numerics.Tests/Closure");
        string tests = Squeezed(string.Concat(Directory.GetFiles(folder).Select(File.ReadAllText)));
        string[] blocks = File.ReadAllText(Repository.File($"docs/{page}.md")).Split("```csharp")[1..];
        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Squeezed(block.Split("```")[0]), tests));
    }

    [Theory, InlineData(0.01), InlineData(1), InlineData(1000)]
    public void AShocksPiecesCarryTheirMassAndRelax(double dt)
    {
        GasState before = new(1, new(5.16, 0.3), 1);
        GasState after = new(3.37, new(1.53, -0.2), 5.86);
        (double pressure, double viscosity) = (1.17, 0.5);

        var pieces = VelocityPieces.Covering([before, after], dimensions: 2);
        var flow = new FlowClosure(pieces, new FlowOptions { Dimensions = 2, Order = 3 }); // one for each thread

        double[] moments = new double[flow.MomentCount]; // one for each cell
        double[] state = new double[flow.StateLength]; // one for each cell, kept between time steps
        double[] positive = new double[2 * flow.MomentCount]; // along x, then along y
        double[] negative = new double[2 * flow.MomentCount];
        new Maxwellian(pieces).MomentsOf(before, moments);

        FlowResult result = flow.Solve(moments, state, positive, negative);

        Assert.Equal(ClosureStatus.Converged, result.Status);
        Naive.AssertNear(
            0.3,
            Whole(pieces, positive[flow.MomentCount..])[0] + Whole(pieces, negative[flow.MomentCount..])[0],
            1e-12
        );
        double[] hot = new double[moments.Length];
        new Maxwellian(pieces).MomentsOf(after, hot);
        TensorPrimitives.Add<double>(moments, hot, moments);
        GasState first = GasState.Of(Whole(pieces, moments));

        var collisions = new CollisionTarget(pieces, order: 3, CollisionModel.Shakhov, prandtl: 2.0 / 3);

        ClosureStatus status = collisions.Relax(moments, time: dt * pressure / viscosity);

        GasState gas = pieces.GasOf(moments); // density, velocity, temperature, stress and heat flux
        double[] f = new double[pieces.Grid.Count];
        flow.GetDistribution(moments, f);

        Naive.AssertAtMost(1e-10, new MomentCalculator(pieces, 3).MomentError(f, moments));
        Assert.Equal(ClosureStatus.Converged, status);
        Naive.AssertNear(Math.Exp(-dt * pressure / viscosity), gas.Stress.XX / first.Stress.XX, 0, 1e-3);
        Naive.AssertNear(Math.Exp(-2 * dt * pressure / viscosity / 3), gas.HeatFlux.X / first.HeatFlux.X, 0, 1e-3);
    }

    [Theory, InlineData(0), InlineData(0.8), InlineData(1)]
    public void AWallTakesItsShareOfTheTangentialMomentumAndNoMass(double accommodation)
    {
        VelocityAxis along = VelocityAxes.Panels(5, -4.5, -2, -0.6, 0, 0.6, 2, 4.5);
        VelocityAxis across = VelocityAxes.HalfRangeHermite(12, temperature: 1);
        var grid = new VelocityGrid(along, across, VelocityAxes.Hermite(6, temperature: 1));
        var pieces = new VelocityPieces(grid, x: [-0.6, 0, 0.6], y: [0], z: []);

        FlowClosure flow = new(pieces, 3, 2, density: 1);
        double[] moments = new double[flow.MomentCount];
        double[] negative = new double[2 * flow.MomentCount];
        double[] emitted = new double[flow.MomentCount];
        new Maxwellian(pieces).MomentsOf(new GasState(1, new(-0.1, 0.4), 1.1), moments);
        flow.Solve(moments, new double[flow.StateLength], new double[negative.Length], negative);

        var wall = new DiffuseWall(pieces, order: 3, Axis.X, WallSide.Lower, temperature: 1)
        {
            Accommodation = accommodation,
        };
        wall.Reflect(negative.AsSpan(0, flow.MomentCount), emitted); // the part of negative that is along x

        double[] arriving = Whole(pieces, negative[..flow.MomentCount]);
        Naive.AssertNear(-arriving[0], Whole(pieces, emitted)[0], 1e-14);
        Naive.AssertNear(-(1 - accommodation) * arriving[2], Whole(pieces, emitted)[2], 1e-12, 1e-13);

        double dt = 0.1;
        pieces.Transform(moments, [1, 0, 0, 0, 1, 0, 0, 0, 1], new Vector3D(0, 0, -9.81 * dt), moments);
        Naive.AssertNear(-0.981, GasState.Of(Whole(pieces, moments)).Velocity.Z, 1e-12);
    }

    [Theory, InlineData(0.01), InlineData(0.5), InlineData(1)]
    public void ASurfaceEvaporatesAtTheRateOfHertzAndKnudsen(double condensation)
    {
        GasState saturated = new(2, default, 1);
        var pieces = VelocityPieces.Covering([saturated], dimensions: 1);
        DiffuseWall wall = new(pieces, 3, Axis.X, WallSide.Lower, saturated.Temperature);
        foreach (double density in (double[])[0, 1, 2, 50])
        {
            double[] incident = new double[pieces.Count * Moments.Count(3)];
            double[] evaporated = new double[incident.Length];
            double[] emitted = new double[incident.Length];
            double[] unused = new double[incident.Length];
            new Maxwellian(pieces).HalfRangeFluxesOf(saturated with { Density = density }, Axis.X, unused, incident);

            new Maxwellian(pieces).HalfRangeFluxesOf(saturated, Axis.X, evaporated, unused);
            wall.Reflect(incident, emitted);
            TensorPrimitives.Lerp<double>(emitted, evaporated, condensation, emitted);

            double expected = condensation * (saturated.Density - density) / Math.Sqrt(Math.Tau);
            Naive.AssertNear(expected, Whole(pieces, emitted)[0] + Whole(pieces, incident)[0], 1e-3, 1e-13);
        }
    }

    [Fact]
    public void AnObliqueWallAtTheGassTemperatureBearsOnlyItsPressure()
    {
        GasState still = new(2, default, 1);
        var pieces = VelocityPieces.Covering([still], dimensions: 2);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 2 });
        (double[] moments, double[] state) = (MomentsOf(pieces, still), new double[flow.StateLength]);
        (double[] incident, double[] emitted) = (new double[moments.Length], new double[moments.Length]);

        double[] normals = [0.6, 0.8, 0, -1, 0, 0, 0, -1, 0]; // a triangle's, pointing out
        double[] leaving = new double[3 * flow.MomentCount]; // face after face
        double[] arriving = new double[3 * flow.MomentCount];
        flow.SolveAlong(moments, state, normals, leaving, arriving);

        var normal = new Vector3D(-0.6, -0.8); // it points into the gas
        var wall = new DiffuseWall(pieces, order: 3, normal, temperature: 1);
        TensorPrimitives.Negate<double>(leaving.AsSpan(0, flow.MomentCount), incident);
        wall.Reflect(incident, emitted);
        (double pressure, Vector3D shear, double heatFlux) = wall.LoadOf(incident, emitted);

        Naive.AssertNear(2, pressure, 1e-4);
        Naive.AssertAtMost(1e-3, Math.Abs(shear.X) + Math.Abs(shear.Y) + Math.Abs(heatFlux));
    }

    [Theory, InlineData(1e-9), InlineData(0.01), InlineData(3)]
    public void CrossedFieldsAndGravityLeaveAGasAtTheirDrift(double dt)
    {
        (double chargeOverMass, double electric, double magnetic) = (2, 3, 5);
        GasState drifting = new(1, new(-9.81 / (chargeOverMass * magnetic), -electric / magnetic), 1);
        var pieces = VelocityPieces.Covering([drifting], dimensions: 2);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 2 });
        (double[] moments, double[] state) = (MomentsOf(pieces, drifting), new double[flow.StateLength]);

        var change = new Vector3D(chargeOverMass * electric * dt, -9.81 * dt, 0); // the acceleration times dt
        var turn = new Vector3D(0, 0, -chargeOverMass * magnetic * dt); // an axis, with the angle as its length
        FlowResult result = flow.Accelerate(moments, state, change, turn);

        Assert.Equal(ClosureStatus.Converged, result.Status);
        Naive.AssertNear(drifting.Velocity.X, pieces.GasOf(moments).Velocity.X, 1e-11);
        Naive.AssertClose(MomentsOf(pieces, drifting), moments, 0.02);
    }

    [Theory, InlineData(0), InlineData(1e-6), InlineData(1e3)]
    public void AStreamOfAirInSiStaysInEquilibrium(double dt)
    {
        Species air = Species.Air;
        var stream = new GasState(1e21, new Vector3D(800), air.TemperatureOf(kelvin: 220));
        double freePath = air.MeanFreePath(stream.Density, kelvin: 220); // in m
        double time = dt / air.CollisionTime(stream.Density, air.KelvinOf(stream.Temperature));

        var pieces = VelocityPieces.Covering([stream], dimensions: 1);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 1 });
        (double[] moments, double[] state) = (MomentsOf(pieces, stream), new double[flow.StateLength]);
        (double[] positive, double[] negative) = (new double[moments.Length], new double[moments.Length]);

        double[] energy = new double[pieces.CarriedCount]; // one for each cell
        pieces.Carry(moments, amount: stream.Temperature, energy); // two degrees of freedom hold k·T/m

        double[] up = new double[energy.Length];
        double[] down = new double[energy.Length];
        flow.SolveAlong(moments, state, normals: [], positive, negative, new Carried(energy, up, down));

        var collisions = new RotationalCollisions(pieces, order: 3, air.Rotation);
        ClosureStatus status = collisions.Relax(moments, energy, time);

        Assert.Equal(ClosureStatus.Converged, status);
        Assert.InRange(freePath, 1e-3, 2e-3);
        Naive.AssertNear(8e23 * stream.Temperature, Whole(pieces, up)[0] + Whole(pieces, down)[0], 1e-12);
        Naive.AssertClose(MomentsOf(pieces, stream), moments, 1e-12);
    }

    [Fact]
    public void AMixtureEndsAtItsMeanTemperatureAndAGasCanBeAdded()
    {
        double dt = 1;
        static GasState At(Species gas, double kelvin) => new(1e21, default, gas.TemperatureOf(kelvin));
        static VelocityPieces For(Species gas) => VelocityPieces.Covering([At(gas, 300), At(gas, 500)], dimensions: 1);
        (GasState helium, GasState xenon) = (At(Species.Helium, 300), At(Species.Xenon, 500));
        (VelocityPieces light, VelocityPieces heavy) = (For(Species.Helium), For(Species.Xenon));

        var mixture = new Mixture([Species.Helium, Species.Xenon], [light, heavy], order: 3);
        double[] cell = new double[mixture.MomentCount]; // helium's moments, then xenon's
        new Maxwellian(light).MomentsOf(helium, cell.AsSpan(mixture.RangeOf(0)));
        new Maxwellian(heavy).MomentsOf(xenon, cell.AsSpan(mixture.RangeOf(1)));

        ClosureStatus status = mixture.Relax(cell, seconds: dt);

        var neon = new Species
        {
            Name = "neon",
            Mass = 3.35e-26,
            Diameter = 3e-10,
            Omega = 0.66,
        };
        neon = neon.WithViscosity(3.0e-5, kelvin: 273);

        Assert.Equal(ClosureStatus.Converged, status);
        Naive.AssertNear(400, Species.Xenon.KelvinOf(heavy.GasOf(cell.AsSpan(mixture.RangeOf(1))).Temperature), 1e-12);
        Naive.AssertNear(3e-5 * Math.Pow(2, 0.66), neon.Viscosity(546), 1e-13);
    }

    private static double[] MomentsOf(VelocityPieces pieces, GasState gas)
    {
        double[] moments = new double[20 * pieces.Count];
        new Maxwellian(pieces).MomentsOf(gas, moments);
        return moments;
    }

    private static double[] Whole(VelocityPieces pieces, double[] moments)
    {
        double[] whole = new double[moments.Length / pieces.Count];
        pieces.Sum(moments, whole);
        return whole;
    }
}
