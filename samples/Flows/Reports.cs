using Kinetic.Solvers;

namespace Flows;

/// <summary>Runs flows by DVM and by the moment method, prints a table of each, and plots both.</summary>
/// <param name="pieceOrders">The orders to run on a flow's pieces, where null is the flow's own.</param>
/// <param name="wholeOrders">The orders to run on its whole, even grid.</param>
/// <param name="tolerance">The closure's, or null for its default.</param>
/// <param name="folder">Where the plots and tables go.</param>
internal sealed class Reports(int?[] pieceOrders, int[] wholeOrders, double? tolerance, string folder)
{
    public void Compare(Flow flow)
    {
        List<(string Label, Run Run)> runs = RunAll(flow);
        Console.WriteLine($"The nodes are {(pieceOrders.Length > 0 ? flow : flow.Whole).Pieces}.\n");
        Console.WriteLine(
            "| Solver | Seconds | Bytes a cell | Failed | From DVM: temperature | Density | Heat flux |\n|---|---|---|---|---|---|---|"
        );
        foreach ((string label, Run run) in runs)
        {
            (double temperature, double heatFlux, double density) = run.DistanceFrom(runs[0].Run);
            string closure = run.Solver is MomentSolver solver
                ? $"{solver.Failures} | {temperature:0.00%} | {density:0.00%} | {heatFlux:0.00%}"
                : "| | |";
            Console.WriteLine($"| {label} | {run.Seconds:0.00} | {8 * run.Solver.ValuesPerCell} | {closure} |");
        }

        Figures.Save(runs, PathOf(flow.Name));
        runs.ForEach(run => SaveTable(run.Run, $"{flow.Name}-{run.Label.Replace(' ', '-').ToLowerInvariant()}.csv"));
    }

    public void ComparePlates()
    {
        List<Panel> panels = [];
        foreach (bool isShear in (bool[])[true, false])
        {
            foreach (Plates plates in Plates.Known.Select(row => new Plates(row.Rarefaction, isShear)))
            {
                string title = $"{(isShear ? "stress" : "heat flux")}, δ = {plates.Rarefaction}";
                List<(string Label, Run Run)> runs = RunAll(plates.Flow);
                PrintRow(title, plates.Expected, runs, plates.Measure, isFirst: panels.Count == 0);
                panels.Add(new Panel(title, isShear ? Figures.Sliding : Figures.Usual[1], runs));
            }
        }

        Figures.Save(panels, PathOf("plates"));
    }

    public void ComparePoiseuille()
    {
        List<Panel> panels = [];
        foreach (Poiseuille channel in Poiseuille.Known.Select(row => new Poiseuille(row.Rarefaction)))
        {
            string title = $"flow rate, δ = {channel.Rarefaction}";
            List<(string Label, Run Run)> runs = RunAll(channel.Flow);
            PrintRow(title, channel.Expected, runs, Poiseuille.Measure, isFirst: panels.Count == 0);
            panels.Add(new Panel(title, Figures.Sliding, runs));
        }

        Figures.Save(panels, PathOf("poiseuille"));
    }

    public void CompareArgon()
    {
        List<Panel> panels = [];
        foreach (CollisionModel model in (CollisionModel[])[CollisionModel.Bgk, CollisionModel.Shakhov])
        {
            string title = $"free path over thickness, {model}";
            List<(string Label, Run Run)> runs = RunAll(Argon.With(model));
            PrintRow(title, Argon.Measured, runs, Argon.InverseThickness, isFirst: panels.Count == 0);
            panels.Add(new Panel($"argon at Mach 2, {model}", Figures.Usual[0], runs));
        }

        Figures.Save(panels, PathOf("argon"));
    }

    /// <summary>A dense gas is near equilibrium, so it is closed on the whole grid.</summary>
    public void CompareSchemes(CollisionModel model)
    {
        Console.WriteLine("The viscosity that each scheme has, over the gas's.\n");
        Console.WriteLine("| Knudsen number | First order | Split | IMEX |\n|---|---|---|---|");
        foreach (double knudsen in (double[])[1e-3, 1e-4])
        {
            IEnumerable<string> values =
                from scheme in Enum.GetValues<Scheme>()
                let wave = new ShearWave(knudsen, scheme)
                let solver = new MomentSolver(wave.Flow with { Model = model }, tolerance: tolerance)
                select $"{wave.Measure(Run.Of(solver)):0.00}";
            Console.WriteLine($"| {knudsen:0e0} | {string.Join(" | ", values)} |");
        }
    }

    private static void PrintRow(
        string title,
        double known,
        List<(string Label, Run Run)> runs,
        Func<Run, double> measure,
        bool isFirst
    )
    {
        if (isFirst)
        {
            Console.WriteLine($"| Value | Known | {string.Join(" | ", runs.Select(run => run.Label))} |");
            Console.WriteLine($"|---|---|{string.Concat(runs.Select(_ => "---|"))}");
        }

        IEnumerable<string> values = runs.Select(run => measure(run.Run))
            .Select(value => $"{value:0.0000} ({(value / known) - 1:+0.0%;-0.0%;0.0%})");
        Console.WriteLine($"| {title} | {known} | {string.Join(" | ", values)} |");
    }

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

    // DVM has the nodes of the pieces, unless only the whole grid is asked for.
    private List<(string Label, Run Run)> RunAll(Flow flow)
    {
        // A wrong order or tolerance is refused before the slow reference runs.
        MomentSolver[] cut = Array.ConvertAll(pieceOrders, order => new MomentSolver(flow, order, tolerance));
        MomentSolver[] whole = Array.ConvertAll(wholeOrders, order => new MomentSolver(flow.Whole, order, tolerance));
        return
        [
            Watch("DVM", new DiscreteVelocitySolver(cut.Length > 0 ? flow : flow.Whole)),
            .. cut.Select(solver => Watch($"pieces order {solver.Order}", solver)),
            .. whole.Select(solver => Watch($"order {solver.Order}", solver)),
        ];
    }

    private void SaveTable(Run run, string name)
    {
        bool isSolid = run.Solver.Flow.Dimensions == 3;
        IEnumerable<string> rows = run.Solver.Mesh.Centres.Zip(run.Gases, (at, gas) =>
            $"{at.X},{at.Y},{gas.Density},{gas.Velocity.X},{gas.Velocity.Y},{gas.Temperature},{gas.HeatFlux.X}{(isSolid ? $",{at.Z}" : "")}"
        );
        File.WriteAllLines(
            Path.Combine(folder, name),
            [$"x,y,density,vx,vy,temperature,heat_flux_x{(isSolid ? ",z" : "")}", .. rows]
        );
    }

    private string PathOf(string name)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.png");
        Console.WriteLine($"\nThe plot is {path}.");
        return path;
    }
}
