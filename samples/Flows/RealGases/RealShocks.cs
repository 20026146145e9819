using Kinetic.Solvers;
using ScottPlot;
using ScottPlot.Plottables;

namespace Flows;

/// <summary>A shock in a light and a heavy monatomic gas, in SI. The flow's gases have the temperature of the light one.</summary>
internal sealed class MixtureShock
{
    private const double Density = 1e21;
    private const double Kelvin = 300;

    private readonly double[] _fractions;

    /// <param name="light">Its nodes are the faster, and set the time step.</param>
    /// <param name="heavy">The other gas.</param>
    /// <param name="fraction">The heavy gas's share of the particles.</param>
    /// <param name="mach">On the mixture's speed of sound.</param>
    public MixtureShock(Species light, Species heavy, double fraction, double mach)
    {
        Species = [light, heavy];
        _fractions = [1 - fraction, fraction];
        double mass = (light.Mass * (1 - fraction)) + (heavy.Mass * fraction);
        double speed = Math.Sqrt(Kinetic.Solvers.Species.Boltzmann * Kelvin / mass);
        GasState[] ends = Array.ConvertAll([Shocks.Stream(mach), Shocks.Behind(mach)], gas => new GasState(
            Density * gas.Density,
            new(speed * gas.Velocity.X),
            light.TemperatureOf(Kelvin * gas.Temperature)
        ));
        Pieces = [.. Species.Select((_, a) => VelocityPieces.Covering([PartOf(ends[0], a), PartOf(ends[1], a)], 1))];
        double freePath = 1 / Species.Select((gas, a) => _fractions[a] / gas.MeanFreePath(Density, Kelvin)).Sum();

        // The mixture finds its own rates, so this one only turns collisions on.
        Flow = RealShocks.Between(ends, Pieces[0], length: 80 * freePath) with { CollisionRate = (_, _) => 1 };
    }

    public Species[] Species { get; }

    public VelocityPieces[] Pieces { get; }

    public Flow Flow { get; }

    /// <summary>One species of a gas in equilibrium.</summary>
    public GasState PartOf(GasState gas, int species) =>
        new(_fractions[species] * gas.Density, gas.Velocity, gas.Temperature * Species[0].Mass / Species[species].Mass);
}

/// <summary>Shocks in nitrogen and in mixtures, each beside a reduced DVM of the same model.</summary>
internal static class RealShocks
{
    /// <summary>Alsmeyer's inverse thickness of nitrogen at this Mach number, from his profile as others digitised it.</summary>
    public const double MeasuredThickness = 0.123;
    public const double MeasuredMach = 1.53;

    private const int Cells = 80;

    /// <summary>Lengths are upstream mean free paths.</summary>
    public static Flow Nitrogen(double mach, double length = 48)
    {
        const double Gamma = 1.4;
        double viscosity = 5 * Math.Sqrt(Math.Tau) / 16;
        GasState[] ends = [Shocks.Stream(mach, Gamma), Shocks.Behind(mach, Gamma)];

        // The front is hotter than the gas behind it, since rotation takes its share later.
        VelocityPieces pieces = VelocityPieces.Covering(
            [.. ends, ends[1] with { Temperature = 1.2 * ends[1].Temperature }],
            1
        );
        return Between(ends, pieces, length) with
        {
            CollisionRate = (density, temperature) =>
                density * Math.Pow(temperature, 1 - Species.Nitrogen.Omega) / viscosity,
        };
    }

    /// <summary>It runs until the waves of its start have left, at the speed of the gas behind the shock.</summary>
    public static Flow Between(GasState[] ends, VelocityPieces pieces, double length) =>
        new("shock", pieces, 1, Cells, length)
        {
            Start = at => ends[at.X < 0.6 * length ? 0 : 1],
            Outside = Catalogue.Between(new Boundary(ends[0]), new Boundary(ends[1]), length),
            EndTime = 1.5 * length / ends[1].Velocity.X,
        };

    /// <summary>At second order, on cells so fine that they add nothing to it.</summary>
    public static double InverseThickness(double mach, RotationModel model)
    {
        Flow flow = Nitrogen(mach, length: 72) with { Side = 288, Scheme = Scheme.Split };
        return Argon.InverseThickness(new RotatingMoments(flow, model).Run()[0], flow.CellSize);
    }

    /// <summary>The largest difference of each quantity, over its range in the reference.</summary>
    public static double[] Distances(double[][] ours, double[][] reference) =>
        [.. ours.Zip(reference, (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max() / (b.Max() - b.Min()))];

    public static void ReportNitrogen(double mach, string folder)
    {
        (Flow flow, RotationModel model) = (Nitrogen(mach), new());
        string[] names = ["density", "translational temperature", "rotational temperature"];
        Report(new RotatingMoments(flow, model), new RotatingNodes(flow, model), names, folder, "nitrogen");

        // Parker's temperature is in units of the stream's, which is 300 K.
        RotationModel parker = Species.Nitrogen.Rotation!;
        parker = parker with { ParkerTemperature = parker.ParkerTemperature / Species.Nitrogen.TemperatureOf(300) };
        Console.WriteLine(
            $"At Mach {MeasuredMach}, the mean free path over the thickness was measured as {MeasuredThickness}."
        );
        Console.WriteLine($"With Z = 4 it is {InverseThickness(MeasuredMach, model):0.000}.");
        Console.WriteLine($"With Parker's Z it is {InverseThickness(MeasuredMach, parker):0.000}.");
    }

    public static void ReportMixture(double mach, string folder)
    {
        MixtureShock shock = new(Species.Helium, Species.Xenon, fraction: 0.5, mach);
        string[] names = ["density of helium", "density of xenon", "temperature of helium", "temperature of xenon"];
        Report(new MixedMoments(shock), new MixedNodes(shock), names, folder, "mixture");
    }

    private static void Report(ShockSolver moments, ShockSolver nodes, string[] names, string folder, string file)
    {
        (double[][] ours, double[][] reference) = (moments.Run(), nodes.Run());
        Console.WriteLine("| Quantity | Largest difference from DVM, over its range |\n|---|---|");
        Multiplot figure = Figures.NewFigure(rows: 1, columns: 2);
        double[] places = Array.ConvertAll(moments.Mesh.Centres, centre => centre.X);
        foreach ((int i, double distance) in Distances(ours, reference).Index())
        {
            Console.WriteLine($"| {names[i]} | {100 * distance:0.000} % |");
            Plot plot = figure.GetPlot(names[i].StartsWith("density", StringComparison.Ordinal) ? 0 : 1);
            double[] Scaled(double[] values) => Array.ConvertAll(values, value => value / reference[i][0]);
            Scatter wide = plot.Add.ScatterLine(places, Scaled(reference[i]), Colors.LightGray);
            (wide.LineWidth, wide.LegendText) = (6, plot.PlottableList.Count == 1 ? "DVM" : "");
            Scatter line = plot.Add.ScatterLine(places, Scaled(ours[i]));
            (line.LineWidth, line.LegendText) = (1.5f, names[i]);
            plot.ShowLegend(Alignment.UpperLeft);
            plot.XLabel("x");
            plot.YLabel("over the value upstream");
        }

        Console.WriteLine($"{100 * moments.FailedShare:0.###} % of the solves and collision steps were not converged.");
        Figures.Save(figure, folder, file, 1200, 440);
    }
}
