using Kinetic.Solvers;
using ScottPlot;
using ScottPlot.Plottables;

namespace Flows;

/// <summary>Pictures of runs. A label that starts with DVM is the reference, and is drawn wide and grey.</summary>
internal static class Figures
{
    public static IReadOnlyList<Quantity> Usual { get; } =
    [
        new("density", gas => gas.Density),
        new("temperature", gas => gas.Temperature),
        new("heat flux along x", gas => gas.HeatFlux.X),
    ];

    public static Quantity Sliding { get; } = new("vy", gas => gas.Velocity.Y);

    /// <summary>Profiles of a 1-D flow, or a row of maps for each run of a 2-D one, or of the middle of a 3-D one.</summary>
    public static void Save(IReadOnlyList<(string Label, Run Run)> runs, string path)
    {
        if (runs[0].Run.Solver.Flow.Dimensions == 1)
        {
            Save([.. Usual.Select(quantity => new Panel(runs[0].Run.Solver.Flow.Name, quantity, runs))], path);
            return;
        }

        Multiplot figure = NewFigure(runs.Count, Usual.Count);
        foreach ((int i, Plot plot) in figure.GetPlots().Index())
        {
            (string label, Run run) = runs[i / Usual.Count];
            DrawMap(plot, run, runs[0].Run, Usual[i % Usual.Count]);
            plot.Title($"{label}: {Usual[i % Usual.Count].Name}");
        }

        figure.SavePng(path, 1500, 420 * runs.Count);
    }

    /// <summary>Profiles, three to a row.</summary>
    public static void Save(IReadOnlyList<Panel> panels, string path)
    {
        int rows = (panels.Count + 2) / 3;
        int columns = Math.Min(panels.Count, 3);
        Multiplot figure = NewFigure(rows, columns);
        foreach ((Plot plot, Panel panel) in figure.GetPlots().Zip(panels))
        {
            foreach ((string label, Run run) in panel.Runs)
            {
                bool isReference = label.StartsWith("DVM", StringComparison.Ordinal);
                Scatter line = plot.Add.ScatterLine(
                    Array.ConvertAll(run.Solver.Mesh.Centres, centre => centre.X),
                    run.Gases.Select(panel.Quantity.Of).ToArray()
                );
                line.LegendText = label;
                line.LineWidth = isReference ? 6 : 1.5f;
                line.Color = isReference ? Colors.LightGray : line.Color;
            }

            plot.Title(panel.Title);
            plot.ShowLegend(ScottPlot.Edge.Bottom);
            plot.XLabel("x");
            plot.YLabel(panel.Quantity.Name);
        }

        figure.SavePng(path, 500 * columns, 440 * rows);
    }

    public static void Save(Multiplot figure, string folder, string name, int width, int height)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.png");
        figure.SavePng(path, width, height);
        Console.WriteLine($"Wrote {path}");
    }

    public static Multiplot NewFigure(int rows, int columns)
    {
        Multiplot figure = new() { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        figure.AddPlots(rows * columns);
        return figure;
    }

    // Solid and nearly empty cells stay blank. Every run has the reference's colours.
    private static void DrawMap(Plot plot, Run run, Run reference, Quantity quantity)
    {
        Flow flow = run.Solver.Flow;
        double least = 1e-3 * reference.Gases.Max(gas => gas.Density);
        double[,] values = new double[flow.Side, flow.Side];
        for (int i = 0; i < values.Length; i++)
        {
            values[i / flow.Side, i % flow.Side] = double.NaN;
        }

        int middle = flow.Dimensions == 3 ? flow.Side / 2 : 0;
        foreach (
            ((int column, int row, _), GasState gas) in run
                .Solver.Mesh.Places.Zip(run.Gases)
                .Where(cell => cell.First.Z == middle)
        )
        {
            values[flow.Side - 1 - row, column] = gas.Density > least ? quantity.Of(gas) : double.NaN;
        }

        double[] shown = [.. reference.Gases.Where(gas => gas.Density > least).Select(quantity.Of)];
        Heatmap map = plot.Add.Heatmap(values);
        map.Rectangle = new CoordinateRect(0, flow.Length, 0, flow.Length);
        map.ManualRange = new ScottPlot.Range(shown.Min(), shown.Max());
        plot.Add.ColorBar(map);
        plot.Axes.Margins(0, 0);
        plot.HideGrid();
    }
}

internal sealed record Quantity(string Name, Func<GasState, double> Of);

internal sealed record Panel(string Title, Quantity Quantity, IReadOnlyList<(string Label, Run Run)> Runs);
