using Flows;

namespace Kinetic.Benchmarks;

/// <summary>The whole time loop of each test flow, by the moment method and by DVM on the same nodes.</summary>
internal static class FlowReport
{
    private const int Rounds = 3;
    private const double MostFailures = 1e-5;

    private static readonly Row[] Rows =
    [
        new("Shock, Mach 4", Shocks.Standing(4)),
        new("Shock, Mach 8", Shocks.Standing(8)),
        new("Shock, Mach 16", Shocks.Standing(16)),
        new("Shock, Mach 30", Shocks.Standing(30)),
        new("Sod", Catalogue.Sod),
        new("Couette", Catalogue.Couette),
        new("Cavity", Catalogue.Cavity),
        new("Cube", Catalogue.Cube),
        new("Vortex", Catalogue.Vortex),
        new("Blast", Catalogue.Blast),
        new("Block, Mach 5", Catalogue.Block(5)),
        new("Block, Mach 15", Catalogue.Block(15)),
        new("Body, Mach 5", Catalogue.Body(5)),
        new("Jet", Catalogue.Jet),
        new("Beams", Catalogue.Beams),
        new("Jet, refined once", Catalogue.Jet.Refined(1)),
        new("Block, Mach 5, refined once", Catalogue.Block(5).Refined(1)),
        new("Whole 24³, order 4: Mach 4", Shocks.Standing(4).Whole, Order: 4),
        new("Whole 24³, order 4: Mach 8", Shocks.Standing(8).Whole, Order: 4),
        new("Whole 32³, order 6: Mach 4", Shocks.Standing(4, nodes: 32).Whole, Order: 6),
        new("Whole 16³, order 4: Couette", Catalogue.Couette.Whole, Order: 4),
        new("Whole 20³, order 4: vortex", Catalogue.Vortex.Whole, Order: 4),
    ];

    /// <returns>Whether hardly a cell failed and no step allocated.</returns>
    public static bool Print(string[] words)
    {
        Console.WriteLine(
            "| Flow | Nodes | A cell and step | Over DVM's | From DVM: temperature | Density | Heat flux | Bytes a cell | Failed | Allocated | Drift |\n"
                + "|---|---|---|---|---|---|---|---|---|---|---|"
        );
        bool isSound = true;
        foreach (Row row in Pick(words))
        {
            int rounds = row.Flow.Dimensions == 1 ? Rounds : 1;

            // They take turns, so that a busy machine slows both alike. The pair with the median ratio is shown.
            (Run ours, Run dvm) = Enumerable
                .Range(0, rounds)
                .Select(_ => (Ours: Run.Of(row.NewSolver()), Dvm: Run.Of(new DiscreteVelocitySolver(row.Flow))))
                .OrderBy(pair => pair.Ours.Seconds / pair.Dvm.Seconds)
                .ElementAt(rounds / 2);
            MomentSolver solver = (MomentSolver)ours.Solver;
            (double temperature, double heatFlux, double density) = ours.DistanceFrom(dvm);
            isSound &= solver.Failures <= MostFailures * solver.Solves && ours.AllocatedBytes == 0;
            Console.WriteLine(
                $"| {row.Name} | {row.Flow.Pieces} | {Comparison.Duration(ours.Seconds / solver.Solves)} | {ours.Seconds / dvm.Seconds:0.00} "
                    + $"| {temperature:0.00%} | {density:0.00%} | {heatFlux:0.00%} "
                    + $"| {8 * solver.ValuesPerCell:n0} | {solver.Failures} | {ours.AllocatedBytes} "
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

    /// <summary>What a tolerance saves on a whole grid, and how far it moves a flow from that of the exact closure.</summary>
    public static void PrintTolerances(string[] words)
    {
        Console.WriteLine(
            "| Flow | Tolerance | Time over the exact closure's | Swept | Temperature | Heat flux | Failed |\n|---|---|---|---|---|---|---|"
        );
        foreach (Row row in Pick(words).Where(row => row.Flow.Pieces.Count == 1))
        {
            Run exact = Run.Of((row with { Tolerance = 0 }).NewSolver());
            foreach (double tolerance in (double[])[1e-4, 1e-3, 1e-2])
            {
                Run run = Fastest(row with { Tolerance = tolerance });
                MomentSolver solver = (MomentSolver)run.Solver;
                (double temperature, double heatFlux, _) = run.DistanceFrom(exact);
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

    private sealed record Row(string Name, Flow Flow, int? Order = null, double? Tolerance = null)
    {
        public MomentSolver NewSolver() => new(Flow, Order, Tolerance);
    }
}
