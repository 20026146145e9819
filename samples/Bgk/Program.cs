using Bgk;
using Kinetic.Solvers;
using ScottPlot;

// Runs each flow by the moment method and by DVM, prints their distances, and plots both. The argument is the folder
// for the plots.
string folder = Directory.CreateDirectory(args is [string given] ? given : "artifacts/bgk").FullName;
Flow[] flows =
[
    Flow.Sod,
    Flow.Sod with
    {
        Name = "sod-collisionless",
        Viscosity = double.PositiveInfinity,
    },
    Flow.Couette,
];
Console.WriteLine(
    "| Flow | λ | Order | Distance in M(2,0,0) | in M(0,2,0) | Failed cells | Mass drift | Bytes allocated | Seconds |\n|---|---|---|---|---|---|---|---|---|"
);
foreach (Flow flow in flows)
{
    Run reference = Run.Of(new DiscreteVelocitySolver(flow));
    List<(string Label, Run Run)> curves = [("DVM", reference)];
    foreach (double lambda in (double[])[0, 1e-6, 1e-4])
    {
        foreach (int order in (int[])[2, 4, 6])
        {
            MomentSolver solver = new(flow, order, lambda);
            Run run = Run.Of(solver);
            Console.WriteLine(
                $"| {flow.Name} | {lambda:0e0} | {order} | {run.DistanceFrom(reference, 2, 0, 0):0.0e0} | {run.DistanceFrom(reference, 0, 2, 0):0.0e0} "
                    + $"| {solver.Failures} | {run.MassDrift:0e0} | {run.AllocatedBytes} | {run.Seconds:0.0} |"
            );
            curves.AddRange(lambda == 0 ? [($"order {order}", run)] : []);
        }
    }

    Draw(flow, curves, Path.Combine(folder, $"{flow.Name}.png"));
}

Console.WriteLine($"\nThe plots are in {folder}.");

static void Draw(Flow flow, List<(string Label, Run Run)> curves, string path)
{
    (string Name, Func<double[], double> Of)[] quantities =
    [
        ("density", moments => moments[0]),
        ("temperature", moments => Gas.Of(moments).Temperature),
        flow.LeftWall.Vy == 0
            ? ("vx", moments => moments[Moments.IndexOf(1, 0, 0)] / moments[0])
            : ("vy", moments => Gas.Of(moments).Vy),
    ];

    Multiplot figure = new() { Layout = new ScottPlot.MultiplotLayouts.Columns() };
    figure.AddPlots(quantities.Length);
    foreach ((Plot plot, (string name, Func<double[], double> of)) in figure.GetPlots().Zip(quantities))
    {
        foreach ((string label, Run run) in curves)
        {
            ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(
                [.. Enumerable.Range(0, flow.Cells).Select(flow.Centre)],
                Array.ConvertAll(run.Cells, cell => of(cell))
            );
            (line.LegendText, line.LineWidth, line.Color) =
                label == "DVM" ? (label, 6, Colors.LightGray) : (label, 1.5f, line.Color);
        }

        plot.Title($"{flow.Name}, t = {flow.EndTime}");
        plot.ShowLegend(Edge.Bottom);
        plot.XLabel("x");
        plot.YLabel(name);
    }

    figure.SavePng(path, 1500, 440);
}
