using Flows;

namespace Kinetic.Benchmarks;

/// <summary>The whole time loop of each test flow, by the moment method and by DVM.</summary>
internal static class FlowReport
{
    private const int Rounds = 3;

    private static readonly Row[] Rows =
    [
        new("Shock, Mach 4, 24³", Catalogue.Shock(4, 24)),
        new("Shock, Mach 8, 24³", Catalogue.Shock(8, 24)),
        new("Shock, Mach 4, order 6, 32³", Catalogue.Shock(4, 32), Order: 6),
        new("Shock, Mach 4, 14³", Catalogue.Shock(4, 14)),
        new("Sod", Catalogue.Sod),
        new("Couette", Catalogue.Couette),
        new("Cavity", Catalogue.Cavity),
        new("Vortex", Catalogue.Vortex),
        new("Blast", Catalogue.Blast),
        new("Block", Catalogue.Block),
        new("Jet", Catalogue.Jet),
        new("Beams", Catalogue.Beams),
        new("Vortex, tolerance 0", Catalogue.Vortex, Tolerance: 0),
    ];

    /// <returns>Whether no cell failed and no step allocated.</returns>
    public static bool Print(string[] words)
    {
        Console.WriteLine(
            "| Flow | Ours | DVM | Ratio | DVM, a node and step | Swept | From DVM: temperature (exact closure) | Heat flux (exact closure) | Bytes a cell: ours | DVM | Failed | Allocated | Drift |\n"
                + "|---|---|---|---|---|---|---|---|---|---|---|---|---|"
        );
        bool isSound = true;
        foreach (Row row in Pick(words))
        {
            // They take turns, so that a busy machine slows both alike. The pair with the median ratio is shown.
            Run exact = Run.Of(new MomentSolver(row.Flow, row.Order, tolerance: 0));
            (Run ours, Run dvm) = Enumerable
                .Range(0, Rounds)
                .Select(_ => (Ours: Run.Of(row.NewSolver()), Dvm: Run.Of(new DiscreteVelocitySolver(row.Flow))))
                .OrderBy(pair => pair.Ours.Seconds / pair.Dvm.Seconds)
                .ElementAt(Rounds / 2);
            MomentSolver solver = (MomentSolver)ours.Solver;
            (double temperature, double heatFlux) = ours.DistanceFrom(dvm);
            (double exactTemperature, double exactHeatFlux) = exact.DistanceFrom(dvm);
            isSound &= solver.Failures == 0 && ours.AllocatedBytes == 0;
            Console.WriteLine(
                $"| {row.Name} | {Comparison.Duration(ours.Seconds)} | {Comparison.Duration(dvm.Seconds)} | {ours.Seconds / dvm.Seconds:0.00} "
                    + $"| {Comparison.Duration(dvm.Seconds / solver.Solves / row.Flow.Grid.Count)} | {(double)solver.Swept / solver.Solves:0.0%} "
                    + $"| {temperature:0.00%} ({exactTemperature:0.00%}) | {heatFlux:0.00%} ({exactHeatFlux:0.00%}) "
                    + $"| {8 * solver.ValuesPerCell:n0} | {8 * dvm.Solver.ValuesPerCell:n0} | {solver.Failures} | {ours.AllocatedBytes} "
                    + $"| {(solver.Mesh.Faces.Length == 0 ? $"{ours.Drift.All:0e0}" : "")} |"
            );
        }

        return isSound;
    }

    /// <summary>Where the moment solver's time goes.</summary>
    public static void PrintProfile(string[] words)
    {
        Console.WriteLine(
            "| Flow | A cell and step | Sweeps | Factorisations | Rest of the solve | Outside it | Rescues |\n|---|---|---|---|---|---|---|"
        );
        foreach (Row row in Pick(words))
        {
            Run.Of(row.NewSolver());
            MomentSolver solver = row.NewSolver();
            solver.Closure.IsProfiling = true;
            double seconds = Run.Of(solver).Seconds;
            (ProfileEntry solves, ProfileEntry sweeps, ProfileEntry factorisations, ProfileEntry rescues) = solver
                .Closure
                .Profile;

            string Share(ProfileEntry entry) =>
                $"{(double)entry.Count / solves.Count:0.000}, {entry.Seconds / seconds:0%}";
            double rest = solves.Seconds - sweeps.Seconds - factorisations.Seconds;
            Console.WriteLine(
                $"| {row.Name} | {Comparison.Duration(seconds / solves.Count)} | {Share(sweeps)} | {Share(factorisations)} "
                    + $"| {rest / seconds:0%} | {1 - (solves.Seconds / seconds):0%} | {rescues.Count} |"
            );
        }
    }

    /// <summary>What a tolerance saves, and how far it moves a flow from that of the exact closure.</summary>
    public static void PrintTolerances(string[] words)
    {
        Console.WriteLine(
            "| Flow | Tolerance | Time over the exact closure's | Swept | Temperature | Heat flux | Failed |\n|---|---|---|---|---|---|---|"
        );
        foreach (Row row in Pick(words).Where(row => row.Tolerance > 0))
        {
            Run exact = Fastest(row with { Tolerance = 0 });
            foreach (double tolerance in (double[])[1e-6, 1e-4, 1e-3, 1e-2])
            {
                Run run = Fastest(row with { Tolerance = tolerance });
                MomentSolver solver = (MomentSolver)run.Solver;
                (double temperature, double heatFlux) = run.DistanceFrom(exact);
                Console.WriteLine(
                    $"| {row.Name} | {tolerance:0e0} | {run.Seconds / exact.Seconds:0.00} | {(double)solver.Swept / solver.Solves:0.0%} "
                        + $"| {temperature:0e0} | {heatFlux:0e0} | {solver.Failures} |"
                );
            }
        }
    }

    private static Run Fastest(Row row) =>
        Enumerable.Range(0, Rounds).Select(_ => Run.Of(row.NewSolver())).MinBy(run => run.Seconds)!;

    private static IEnumerable<Row> Pick(string[] words) =>
        Rows.Where(row => words.Length == 0 || words.Any(row.Name.Contains));

    private sealed record Row(string Name, Flow Flow, int Order = 4, double Tolerance = 1e-4)
    {
        public MomentSolver NewSolver() => new(Flow, Order, Tolerance);
    }
}
