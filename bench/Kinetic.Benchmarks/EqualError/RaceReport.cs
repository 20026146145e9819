using ScottPlot;
using ScottPlot.TickGenerators;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>Error against time and memory, for the closure and for the best DVM.</summary>
internal static class RaceReport
{
    private const string PlotPath = "artifacts/bench/equal-error.png";

    // Few users need less, so DVM is never held to less.
    private const double FinestError = 0.002;

    private static readonly LegendItem Dvm = Key("DVM, on finer and finer grids", Colors.Gray);
    private static readonly LegendItem Pieces = Key("pieces, at orders 3 and 4", Colors.Blue);
    private static readonly LegendItem Whole = Key("a whole grid, at order 4", Colors.Red);

    public static void Print(string[] words)
    {
        List<Race> races = [];
        foreach (Rival rival in Rival.All.Where(rival => words.Length == 0 || words.Any(rival.Name.Contains)))
        {
            races.Add(Race.Of(rival));
            PrintEntries(races[^1]);
        }

        Console.WriteLine(
            "| Flow | Our error | A cell and step | DVM at that error | Our time over its | Our memory over its | Numbers exchanged: ours; DVM's |\n|---|---|---|---|---|---|---|"
        );
        races.ForEach(PrintVerdict);
        if (races.Count > 0)
        {
            Save(races);
        }
    }

    private static void PrintEntries(Race race)
    {
        Console.WriteLine($"| {race.Name} | Error | A cell and step | Bytes a cell |\n|---|---|---|---|");
        foreach (Entry entry in (Entry[])[.. race.Pieces, .. race.Whole, .. race.Dvm])
        {
            Console.WriteLine(
                $"| {entry.Label} | {entry.Error:0.00%} | {Comparison.Duration(entry.Seconds)} | {entry.Bytes:n0} |"
            );
        }

        Console.WriteLine();
    }

    private static void PrintVerdict(Race race)
    {
        Entry ours = race.Pieces[0];
        string verdict = race.DvmWithin(Math.Max(ours.Error, FinestError)) is Entry dvm
            ? $"{dvm.Label[5..]} | {ours.Seconds / dvm.Seconds:0.00} | {(double)ours.Bytes / dvm.Bytes:0.00} | {ours.Exchanged}; {dvm.Exchanged:n0}"
            : $"none of those tried | | | {ours.Exchanged}";
        Console.WriteLine($"| {race.Name} | {ours.Error:0.00%} | {Comparison.Duration(ours.Seconds)} | {verdict} |");
    }

    private static void Save(List<Race> races)
    {
        int columns = Math.Min(4, 2 * races.Count);
        int rows = (2 * races.Count / columns) + 1;
        Multiplot figure = new() { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        figure.AddPlots((2 * races.Count) + 1);
        DrawKey(figure.GetPlots()[^1]);
        foreach ((int i, Plot plot) in figure.GetPlots()[..^1].Index())
        {
            Race race = races[i / 2];
            Func<Entry, double> cost = i % 2 == 0 ? entry => 1e6 * entry.Seconds : entry => entry.Bytes / 1e3;
            Draw(plot, race.Dvm, cost, Dvm.MarkerFillColor);
            Draw(plot, race.Pieces, cost, Pieces.MarkerFillColor);
            Draw(plot, race.Whole, cost, Whole.MarkerFillColor);
            plot.Title(race.Name);
            plot.XLabel(i % 2 == 0 ? "µs a cell and step" : "kB a cell");
            plot.YLabel("error in T, %");
            plot.Axes.Bottom.TickGenerator = Logarithmic();
            plot.Axes.Left.TickGenerator = Logarithmic();
        }

        Directory.CreateDirectory(Path.GetDirectoryName(PlotPath)!);
        figure.SavePng(PlotPath, 380 * columns, 280 * rows);
        Console.WriteLine($"\nThe plot is {PlotPath}.");
    }

    // The key has a panel of its own, where it hides no point.
    private static void DrawKey(Plot plot)
    {
        plot.HideAxesAndGrid();
        plot.ShowLegend([Dvm, Pieces, Whole], Alignment.MiddleCenter);
        plot.Legend.FontSize = 18;
    }

    private static LegendItem Key(string label, Color colour) =>
        new()
        {
            LabelText = label,
            MarkerFillColor = colour,
            MarkerShape = MarkerShape.FilledCircle,
            MarkerSize = 10,
        };

    private static void Draw(Plot plot, Entry[] entries, Func<Entry, double> cost, Color colour)
    {
        double[] costs = Array.ConvertAll(entries, entry => Math.Log10(cost(entry)));
        double[] errors = Array.ConvertAll(entries, entry => Math.Log10(100 * entry.Error));
        plot.Add.Scatter(costs, errors, colour);
    }

    private static NumericManual Logarithmic()
    {
        NumericManual ticks = new();
        foreach (double value in (double[])[0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300])
        {
            ticks.AddMajor(Math.Log10(value), $"{value}");
        }

        return ticks;
    }
}
