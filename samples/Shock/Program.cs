// Runs a Mach 4 shock by DVM and by the moment method, compares them, and plots them. The argument is the folder for
// the plot.
using System.Diagnostics;
using Kinetic.Solvers;
using ScottPlot;
using Shock;

string folder = Directory.CreateDirectory(args is [string given] ? given : "artifacts/shock").FullName;
NormalShock shock = new(mach: 4, nodes: 24, isDrifting: true);
(string Label, IShockSolver Solver)[] runs =
[
    ("DVM", new DiscreteVelocitySolver(shock)),
    ("order 4", new MomentSolver(shock, order: 4)),
    ("order 6", new MomentSolver(shock, order: 6)),
];
int[] cells = [.. Enumerable.Range(0, NormalShock.Cells)];

Console.WriteLine("| Solver | Seconds | Bytes per cell | Largest difference in T, of its jump |\n|---|---|---|---|");
foreach ((string label, IShockSolver solver) in runs)
{
    Stopwatch clock = Stopwatch.StartNew();
    for (int step = 0; step < NormalShock.Steps; step++)
    {
        solver.Step();
    }

    clock.Stop();
    double miss = cells.Max(cell => Math.Abs(solver.GasIn(cell).Temperature - runs[0].Solver.GasIn(cell).Temperature));
    double jump = shock.Downstream.Temperature - shock.Upstream.Temperature;
    Console.WriteLine(
        $"| {label} | {clock.Elapsed.TotalSeconds:0.00} | {8 * solver.ValuesPerCell} | {miss / jump:0.0%} |"
    );
}

(string Name, Func<GasState, double> Of)[] quantities =
[
    ("density", gas => gas.Density),
    ("temperature", gas => gas.Temperature),
    ("heat flux", gas => gas.HeatFlux.X),
];
Multiplot figure = new() { Layout = new ScottPlot.MultiplotLayouts.Columns() };
figure.AddPlots(quantities.Length);
foreach ((Plot plot, (string name, Func<GasState, double> of)) in figure.GetPlots().Zip(quantities))
{
    foreach ((string label, IShockSolver solver) in runs)
    {
        double[] x = Array.ConvertAll(cells, cell => (cell + 0.5) * NormalShock.CellSize);
        ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(
            x,
            Array.ConvertAll(cells, cell => of(solver.GasIn(cell)))
        );
        line.LegendText = label;
        line.LineWidth = label == "DVM" ? 6 : 1.5f;
        line.Color = label == "DVM" ? Colors.LightGray : line.Color;
    }

    plot.ShowLegend(Edge.Bottom);
    plot.XLabel("x, in upstream mean free paths");
    plot.YLabel(name);
}

string path = Path.Combine(folder, "shock.png");
figure.SavePng(path, 1500, 440);
Console.WriteLine($"\nThe plot is {path}.");
