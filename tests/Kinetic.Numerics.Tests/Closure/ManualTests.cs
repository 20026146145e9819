using System.Numerics.Tensors;

namespace Kinetic.Tests;

/// <summary>The code of docs/flows.md. Its transforms are in <see cref="PartsTests"/>.</summary>
public class ManualTests
{
    private const string Page = "docs/flows.md";

    [Fact]
    public void EveryBlockOfThePageIsInATest()
    {
        static string Squeezed(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        string folder = Repository.File("tests/Kinetic.Numerics.Tests/Closure");
        string tests = Squeezed(string.Concat(Directory.GetFiles(folder).Select(File.ReadAllText)));
        string[] blocks = File.ReadAllText(Repository.File(Page)).Split("```csharp")[1..];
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
        var flow = new FlowClosure(pieces, order: 3, dimensions: 2, density: 1); // one for each thread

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

        double[] whole = new double[Moments.Count(3)];
        pieces.Sum(moments, whole);
        GasState gas = GasState.Of(whole);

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

    private static double[] Whole(VelocityPieces pieces, double[] moments)
    {
        double[] whole = new double[moments.Length / pieces.Count];
        pieces.Sum(moments, whole);
        return whole;
    }
}
