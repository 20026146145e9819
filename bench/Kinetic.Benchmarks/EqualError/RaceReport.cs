using ScottPlot;
using ScottPlot.TickGenerators;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>Error against time and memory, for the closure and for the best DVM.</summary>
internal static class RaceReport
{
    private const string PlotPath = "artifacts/bench/equal-error.png";

    // Few users need less, so DVM is never held to less.
    private const double FinestError = 0.002;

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
        int rows = ((2 * races.Count) + columns - 1) / columns;
        Multiplot figure = new() { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        figure.AddPlots(2 * races.Count);
        foreach ((int i, Plot plot) in figure.GetPlots().Index())
        {
            Race race = races[i / 2];
            Func<Entry, double> cost = i % 2 == 0 ? entry => 1e6 * entry.Seconds : entry => entry.Bytes / 1e3;
            Draw(plot, "DVM", race.Dvm, cost, Colors.Gray);
            Draw(plot, "pieces, orders 3 and 4", race.Pieces, cost, Colors.Blue);
            Draw(plot, "whole grid, order 4", race.Whole, cost, Colors.Red);
            plot.Title(race.Name);
            plot.XLabel(i % 2 == 0 ? "µs a cell and step" : "kB a cell");
            plot.YLabel("error in T, %");
            plot.Axes.Bottom.TickGenerator = Logarithmic();
            plot.Axes.Left.TickGenerator = Logarithmic();
            plot.Legend.IsVisible = i == 0;
            plot.Legend.Alignment = Alignment.LowerLeft;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(PlotPath)!);
        figure.SavePng(PlotPath, 380 * columns, 280 * rows);
        Console.WriteLine($"\nThe plot is {PlotPath}.");
    }

    private static void Draw(Plot plot, string label, Entry[] entries, Func<Entry, double> cost, Color colour)
    {
        double[] costs = Array.ConvertAll(entries, entry => Math.Log10(cost(entry)));
        double[] errors = Array.ConvertAll(entries, entry => Math.Log10(100 * entry.Error));
        plot.Add.Scatter(costs, errors, colour).LegendText = label;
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
