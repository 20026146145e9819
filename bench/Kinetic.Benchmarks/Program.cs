using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Kinetic.Benchmarks;
using Kinetic.Benchmarks.EqualError;
using Kinetic.Simd;
using Perfolizer.Horology;

Comparison[] comparisons =
[
    new(
        "Cold drifting Mott-Smith family, 40³, order 4",
        "dense baseline",
        () => ClosureCases.Cold(4, isDrifting: true),
        Rounds: 3
    ),
    new(
        "Cold drifting Mott-Smith family, 40³, order 6",
        "dense baseline",
        () => ClosureCases.Cold(6, isDrifting: true),
        Rounds: 1
    ),
    new("Cold family in exp passes, order 4", "one exp pass", () => ClosureCases.ColdInPasses(4)),
    new("Cold family in exp passes, order 6", "one exp pass", () => ClosureCases.ColdInPasses(6)),
    new("Sparse family, λ = 1e-4, order 4", "λ = 0", () => ClosureCases.Sparse(4)),
    new("Sparse family, λ = 1e-4, order 6", "λ = 0", () => ClosureCases.Sparse(6)),
    new("Warm cell of the Couette run, 16³, order 4", "dense baseline, cold", ClosureCases.Warm),
    new("Shakhov step, 16³, order 4", "BGK", () => CollisionCases.AgainstBgk(CollisionModel.Shakhov, 16)),
    new("Shakhov step, 32³, order 4", "BGK", () => CollisionCases.AgainstBgk(CollisionModel.Shakhov, 32)),
    new("ES-BGK step, 16³, order 4", "BGK", () => CollisionCases.AgainstBgk(CollisionModel.EsBgk, 16)),
    new("ES-BGK step, 32³, order 4", "BGK", () => CollisionCases.AgainstBgk(CollisionModel.EsBgk, 32)),
    new("Pieces: four oblique faces", "a solve along the axes", FaceCases.Oblique, Rounds: 21),
    new("Pieces: a kick along x and y", "a solve along the axes", FaceCases.Kick, Rounds: 21),
    new("Pieces: f at every node", "a solve along the axes", FaceCases.Distribution),
    new(
        "Nitrogen: closure and collisions",
        "argon, Shakhov",
        () => GasCases.Nitrogen(CollisionModel.CappedShakhov),
        Rounds: 21
    ),
    new("Nitrogen: closure and collisions", "argon, BGK", () => GasCases.Nitrogen(CollisionModel.Bgk), Rounds: 21),
    new("Newton step, 40³, order 6, no symmetry", "one exp pass", ClosureCases.Step),
    new("exp, per value", "MKL `vdExp`", ClosureCases.ExpAgainstMkl),
    new("exp, per value", "`TensorPrimitives.Exp`", ClosureCases.ExpAgainstFramework),
    new("Moments to order 6 of 256³", "`TensorPrimitives.Sum`", ClosureCases.LargeMoments),
    new("HOSVD of two-stream at 1e-2", "`dgesdd` of the unfoldings", () =>
        CompressionCases.Decomposition(byGram: false)
    ),
    new("HOSVD of two-stream at 1e-2", "Gram matrix and `dsyevd`", () => CompressionCases.Decomposition(byGram: true)),
    new("Managed back end: cold family, order 6", "ours on native LAPACK", ClosureCases.ManagedCold),
    new("Managed back end: compressing two-stream", "ours on native LAPACK", CompressionCases.ManagedCompression),
    new("Encoding two-stream", "`TuckerCompressor`", CompressionCases.Encoding),
    new("Decoding two-stream", "expanding its Tucker form", CompressionCases.Decoding),
    new("Encoding a cell that fills 1 % of 186³", "its box alone", CompressionCases.SparseMesh),
    new("LRMR step, 40³, order 6, rank 4", "dense LRMR", CompressionCases.Recovery),
    new("Warm cell of the Couette run through C", "C#", CCases.Warm, Rounds: 21),
    new("`FlowClosure` on the same cells through C", "C#", CCases.Flow, Rounds: 21),
    new("Cold batch through Python, all cores, per cell", "C#", PythonCases.Cold, Rounds: 41),
    new("`FlowBatch` of 1,000 cells through Python, all cores, per cell", "C#", PythonCases.Flow, Rounds: 41),
    new("Batch on two threads, per cell", "one thread", ClosureCases.Batch, Rounds: 61),
];

Console.WriteLine(
    $"{VectorWidth.Bits}-bit vectors; .NET {Environment.Version}\n{string.Concat(Machine.Libraries.Select(library => $"{library}\n"))}"
);
switch (args)
{
    case ["quick", .. string[] words]:
        Console.WriteLine(Comparison.Header);
        foreach (
            Comparison comparison in comparisons.Where(comparison =>
                words.Length == 0 || words.Any(comparison.Work.Contains)
            )
        )
        {
            Console.WriteLine(comparison.Measure());
            GC.Collect();
        }

        return 0;

    case ["full", .. string[] filter]:
        ManualConfig config = DefaultConfig
            .Instance.AddJob(Job.ShortRun.WithIterationTime(TimeInterval.FromMilliseconds(100)).WithIterationCount(7))
            .WithArtifactsPath("artifacts/bench");
        Summary[] summaries =
        [
            .. BenchmarkSwitcher
                .FromAssembly(typeof(Comparison).Assembly)
                .Run(["--filter", $"*{string.Concat(filter)}*"], config),
        ];
        return summaries.Length > 0 && summaries.All(summary => summary.Reports.All(report => report.Success)) ? 0 : 1;

    case []
    or ["equal-error", ..]:
        RaceReport.Print([.. args.Skip(1)]);
        return 0;
    case ["flows", .. string[] words]:
        return FlowReport.Print(words) ? 0 : 1;
    case ["jumps", .. string[] paths]:
        return Jumps.Print(paths is [string number] ? int.Parse(number, CultureInfo.InvariantCulture) : 1100) ? 0 : 1;
    case ["profile", .. string[] words]:
        FlowReport.PrintProfile(words);
        return 0;
    case ["tolerances", .. string[] words]:
        FlowReport.PrintTolerances(words);
        return 0;
    case ["drifting", string count]:
        return MixtureReport.PrintDrifting(int.Parse(count, CultureInfo.InvariantCulture)) ? 0 : 1;
    case ["scaling"]:
        int[] orders = [2, 4, 6, 8, 10];
        Console.WriteLine(
            $"Nanoseconds per node of one Newton step.\n\n| Nodes | {string.Join(" | ", orders.Select(order => $"Order {order}"))} |\n|---|---|---|---|---|---|"
        );
        foreach (
            VelocityGrid grid in ((int[])[16, 32, 64, 128, 256]).Select(count => VelocityGrid.Cube(count, -10, 10))
        )
        {
            IEnumerable<double> seconds = orders.Select(order =>
                Contender.Race([new Contender("", ClosureCases.NewtonStep(grid, order), grid.Count)])[0]
            );
            Console.WriteLine(
                $"| {grid.X.Count}³ | {string.Join(" | ", seconds.Select(time => $"{time * 1e9:0.00}"))} |"
            );
        }

        return 0;

    case ["mixtures", .. string[] count]:
        return MixtureReport.Print(count is [string given] ? int.Parse(given, CultureInfo.InvariantCulture) : 1000)
            ? 0
            : 1;
    default:
        Console.Error.WriteLine(
            "Usage: build/bench [equal-error [WORD…]] | flows [WORD…] | jumps [PATHS] | profile [WORD…] | tolerances [WORD…] | quick [WORD…] | full [FILTER] | scaling | mixtures [COUNT] | drifting COUNT"
        );
        return 2;
}
