using ScottPlot;
using ScottPlot.TickGenerators;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>Error against time and memory, for the closure and for the best DVM.</summary>
internal static class RaceReport
{
    private const string PlotPath = "artifacts/bench/equal-error.png";

    // Where our error is below this, DVM only has to reach this, since few users need less.
    private const double FinestError = 0.002;

    private static readonly LegendItem Dvm = Key("DVM, on finer and finer grids", Colors.Gray);
    private static readonly LegendItem Pieces = Key("the closure, on the advised pieces", Colors.Blue);

    public static void Print(string[] words)
    {
        List<Race> races = [];
        foreach (Rival rival in Rival.All.Where(rival => words.Length == 0 || words.Any(rival.Name.Contains)))
        {
            races.Add(Race.Of(rival));
            PrintEntries(races[^1]);
            if (rival.Flow.Dimensions == 3 && EqualOf(races[^1]) is >= 0 and int equal)
            {
                (double ours, double dvm) = Race.OnLargeMesh(rival, rival.Sizes[equal]);
                Console.WriteLine(
                    $"On 32³ cells: {Comparison.Duration(ours)}, which is {ours / dvm:0.00} of DVM's time.\n"
                );
            }
        }

        Console.WriteLine(
            "| Flow | Our error: temperature | Density | A cell and step | Bytes a cell | DVM's nodes at that error | Its error in density | Our time over DVM's | Our memory over DVM's |\n|---|---|---|---|---|---|---|---|---|"
        );
        races.ForEach(PrintVerdict);
        if (races.Count > 0)
        {
            Save(races);
        }
    }

    private static int EqualOf(Race race) => race.DvmWithin(Math.Max(race.Ours.Error.Temperature, FinestError));

    private static string Cells(Entry entry) =>
        $"{entry.Error.Temperature:0.00%} | {entry.Error.Density:0.00%} | {Comparison.Duration(entry.Seconds)} | {entry.Bytes:n0}";

    private static void PrintEntries(Race race)
    {
        Console.WriteLine(
            $"| {race.Name} | Error: temperature | Density | A cell and step | Bytes a cell |\n|---|---|---|---|---|"
        );
        foreach (Entry entry in race.Dvm.Prepend(race.Ours))
        {
            Console.WriteLine($"| {entry.Label} | {Cells(entry)} |");
        }

        Console.WriteLine();
    }

    private static void PrintVerdict(Race race)
    {
        Entry ours = race.Ours;
        string verdict = race.Dvm.ElementAtOrDefault(EqualOf(race)) is Entry dvm
            ? $"{dvm.Label} | {dvm.Error.Density:0.00%} | {ours.Seconds / dvm.Seconds:0.0} | {(double)ours.Bytes / dvm.Bytes:0.00}"
            : "none of those tried | | |";
        Console.WriteLine($"| {race.Name} | {Cells(ours)} | {verdict} |");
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
            Draw(plot, [race.Ours], cost, Pieces.MarkerFillColor);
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
        plot.ShowLegend([Dvm, Pieces], Alignment.MiddleCenter);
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
        double[] errors = Array.ConvertAll(entries, entry => Math.Log10(100 * entry.Error.Temperature));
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
