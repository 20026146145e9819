using Kinetic.Solvers;

namespace Flows;

/// <summary>Runs flows by DVM and by the moment method, prints a table of each, and plots both.</summary>
internal sealed class Reports(int[] orders, double tolerance, string folder)
{
    public void Compare(Flow flow)
    {
        List<(string Label, Run Run)> runs = RunAll(flow, flow);
        Console.WriteLine(
            "| Solver | Seconds | Bytes a cell | Swept | Failed | From DVM: temperature | Heat flux |\n|---|---|---|---|---|---|---|"
        );
        foreach ((string label, Run run) in runs)
        {
            (double temperature, double heatFlux) = run.DistanceFrom(runs[0].Run);
            string closure = run.Solver is MomentSolver solver
                ? $"{(double)solver.Swept / solver.Solves:0.0%} | {solver.Failures} | {temperature:0.0%} | {heatFlux:0.0%}"
                : "| | |";
            Console.WriteLine($"| {label} | {run.Seconds:0.00} | {8 * run.Solver.ValuesPerCell} | {closure} |");
        }

        Figures.Save(runs, PathOf(flow.Name));
        runs.ForEach(run => SaveTable(run.Run, $"{flow.Name}-{run.Label.Replace(' ', '-').ToLowerInvariant()}.csv"));
    }

    public void ComparePlates()
    {
        List<Panel> panels = [];
        Console.WriteLine($"| Flow | δ | Known | DVM | {Heading} |\n|---|---|---|---|{Rule}");
        foreach (bool isShear in (bool[])[true, false])
        {
            foreach (Plates plates in Plates.Known.Select(row => new Plates(row.Rarefaction, isShear)))
            {
                List<(string Label, Run Run)> runs = RunAll(plates.On(Plates.CrowdedGrid), plates.On(Plates.EvenGrid));
                IEnumerable<string> values = runs.Select(run => plates.Measure(run.Run))
                    .Select(value => $"{value:0.0000} ({(value / plates.Expected) - 1:+0.0%;-0.0%;0.0%})");
                Console.WriteLine(
                    $"| {(isShear ? "Stress" : "Heat flux")} | {plates.Rarefaction} | {plates.Expected:0.00000} | {string.Join(" | ", values)} |"
                );
                Quantity quantity = isShear ? new("vy", gas => gas.Velocity.Y) : Figures.Usual[1];
                panels.Add(new Panel($"{(isShear ? "shear" : "heat")}, δ = {plates.Rarefaction}", quantity, runs));
            }
        }

        Figures.Save(panels, PathOf("plates"));
    }

    public void CompareArgon()
    {
        List<Panel> panels = [];
        Console.WriteLine(
            $"Mean free path over thickness.\n\n| Model | Measured | DVM | {Heading} |\n|---|---|---|{Rule}"
        );
        foreach (CollisionModel model in Enum.GetValues<CollisionModel>())
        {
            List<(string Label, Run Run)> runs = RunAll(Argon.With(model), Argon.With(model));
            Console.WriteLine(
                $"| {model} | {Argon.Measured} | {string.Join(" | ", runs.Select(run => $"{Argon.InverseThickness(run.Run):0.000}"))} |"
            );
            panels.Add(new Panel($"argon at Mach 2, {model}", Figures.Usual[0], runs));
        }

        Figures.Save(panels, PathOf("argon"));
    }

    private string Heading => string.Join(" | ", orders.Select(order => $"Order {order}"));

    private string Rule => string.Concat(orders.Select(_ => "---|"));

    private static (string Label, Run Run) Watch(string label, Solver solver)
    {
        // A terminal gets one line that is rewritten, and a log gets a line every quarter.
        int stride = Console.IsErrorRedirected ? 25 : 1;
        int shown = 0;
        Run run = Run.Of(solver, share =>
        {
            int percent = (int)(100 * share) / stride * stride;
            if (percent > shown)
            {
                shown = percent;
                Console.Error.Write($"{solver.Flow.Name}, {label}: {percent} %{(stride > 1 ? "\n" : "\r")}");
            }
        });
        Console.Error.Write(stride > 1 ? "" : $"{new string(' ', 40)}\r");
        return (label, run);
    }

    private List<(string Label, Run Run)> RunAll(Flow forDvm, Flow forMoments)
    {
        // A wrong order or tolerance is refused before the slow reference runs.
        MomentSolver[] solvers = Array.ConvertAll(orders, order => new MomentSolver(forMoments, order, tolerance));
        return
        [
            Watch("DVM", new DiscreteVelocitySolver(forDvm)),
            .. solvers.Select(solver => Watch($"order {solver.Closure.Order}", solver)),
        ];
    }

    private void SaveTable(Run run, string name)
    {
        IEnumerable<string> rows = run.Solver.Mesh.Centres.Zip(run.Gases, (at, gas) =>
            $"{at.X},{at.Y},{gas.Density},{gas.Velocity.X},{gas.Velocity.Y},{gas.Temperature},{gas.HeatFlux.X}"
        );
        File.WriteAllLines(Path.Combine(folder, name), ["x,y,density,vx,vy,temperature,heat_flux_x", .. rows]);
    }

    private string PathOf(string name)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.png");
        Console.WriteLine($"\nThe plot is {path}.");
        return path;
    }
}
