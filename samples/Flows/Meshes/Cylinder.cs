using Kinetic.Solvers;
using ScottPlot;

namespace Flows;

/// <summary>A diffuse cylinder of unit diameter in a stream of argon of unit density and temperature.</summary>
/// <param name="Knudsen">The stream's mean free path over the diameter. It may be infinite.</param>
/// <param name="Rings">The cells from the wall outward. There are three times as many around it.</param>
internal sealed record Cylinder(double Knudsen, int Rings = 16)
{
    public const double Speed = 2.5;
    public const double Settled = 1e-7;

    private const double Radius = 4;
    private const double WallTemperature = 1.3;

    public static GasState Stream { get; } = new(1, new(Speed), 1);

    /// <summary>The drag coefficient with no collisions.</summary>
    public static double FreeMolecularDrag
    {
        get
        {
            // Each Bessel function times exp(−x), as its integral over the angle.
            const int Angles = 200;
            double s = Speed / Math.Sqrt(2);
            double Bessel(int order) =>
                Enumerable
                    .Range(0, Angles)
                    .Average(i =>
                        Math.Exp(s * s / 2 * (double.CosPi(2.0 * i / Angles) - 1))
                        * double.CosPi(2.0 * order * i / Angles)
                    );
            return (Math.Sqrt(Math.PI) / s * ((((s * s) + 1.5) * Bessel(0)) + (((s * s) + 0.5) * Bessel(1))))
                + (Math.Pow(Math.PI, 1.5) * Math.Sqrt(WallTemperature) / (4 * s));
        }
    }

    public PolarMesh Mesh => new(Rings, 3 * Rings, Radius);

    // The gases are the stream, the wall's, and the stream brought to rest.
    public Flow Flow =>
        new(
            "cylinder",
            VelocityPieces.Covering(
                [Stream, new(1, default, WallTemperature), new(1, default, 1 + (Speed * Speed / 3))],
                dimensions: 2
            ),
            Dimensions: 2,
            Rings
        )
        {
            Start = _ => Stream,
            CollisionRate = (density, temperature) =>
                density * Math.Pow(temperature, 1 - 0.81) * 16 / (5 * Math.Sqrt(Math.Tau) * Knudsen),
            EndTime = double.PositiveInfinity,
        };

    public static double DragCoefficient(SteadySolver solver) => solver.Loads().Drag / (Speed * Speed / 2);

    public SteadyMoments ByMoments() => new(Flow, Mesh, Stream, WallTemperature);

    public SteadyNodes ByNodes() => new(Flow, Mesh, Stream, WallTemperature);

    /// <summary>Runs both solvers with and without collisions, prints their loads, and draws the temperature.</summary>
    public static void Report(string folder)
    {
        Console.WriteLine(
            $"| Knudsen number | Solver | Drag coefficient | Heat |\n|---|---|---|---|\n| ∞ | The formula | {FreeMolecularDrag:0.0000} | |"
        );
        Multiplot figure = Figures.NewFigure(rows: 1, columns: 2);
        foreach (Cylinder cylinder in (Cylinder[])[new(double.PositiveInfinity), new(0.1)])
        {
            foreach (
                (int i, SteadySolver solver) in ((SteadySolver[])[cylinder.ByNodes(), cylinder.ByMoments()]).Index()
            )
            {
                string name = i == 0 ? "DVM" : "Pieces of order 3";
                solver.Settle(Settled, (step, change) => ShowProgress(name, step, change));
                Console.WriteLine(
                    $"| {(double.IsFinite(cylinder.Knudsen) ? cylinder.Knudsen : "∞")} | {name} | {DragCoefficient(solver):0.0000} | {solver.Loads().Heat:0.0000} |"
                );
                Draw(figure.GetPlot(i), solver, $"{name}: temperature at a Knudsen number of {cylinder.Knudsen}");
            }
        }

        Figures.Save(figure, folder, "cylinder", 1200, 560);
    }

    private static void ShowProgress(string name, int step, double change)
    {
        if (!Console.IsErrorRedirected && (step % 20 == 0 || change < Settled))
        {
            string line = change < Settled ? "" : $"{name}: step {step}, change {change:0.0e0} of {Settled:0e0}";
            Console.Error.Write($"\r{line, -60}\r");
        }
    }

    private static void Draw(Plot plot, SteadySolver solver, string title)
    {
        ScottPlot.Range range = new(1, 2.2);
        ScottPlot.Colormaps.Viridis colours = new();
        plot.Clear();
        foreach ((int cell, Vector3D[] corners) in solver.Mesh.Corners.Index())
        {
            ScottPlot.Plottables.Polygon shape = plot.Add.Polygon(
                Array.ConvertAll(corners, corner => new Coordinates(corner.X, corner.Y))
            );
            shape.FillColor = shape.LineColor = colours.GetColor(solver.GasOf(cell).Temperature, range);
        }

        if (!plot.Axes.GetPanels().OfType<ScottPlot.Panels.ColorBar>().Any())
        {
            plot.Add.ColorBar(new ColourKey(colours, range));
        }

        plot.Axes.SquareUnits();
        plot.HideGrid();
        plot.Title(title);
    }

    private sealed record ColourKey(IColormap Colormap, ScottPlot.Range Range) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = Colormap;

        public ScottPlot.Range GetRange() => Range;
    }
}
