using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Kinetic.Benchmarks;
using Kinetic.Simd;
using Perfolizer.Horology;

Comparison[] comparisons =
[
    new("Drifting shock, Mach 4, order 4, 24³", "vectorised DVM", 1, () => ShockCases.Loop(4, 4, 24, true), Rounds: 3),
    new("Drifting shock, Mach 8, order 4, 24³", "vectorised DVM", 1, () => ShockCases.Loop(8, 4, 24, true), Rounds: 3),
    new(
        "Drifting shock, Mach 4, order 6, 32³",
        "vectorised DVM",
        1 / 1.5,
        () => ShockCases.Loop(4, 6, 32, true),
        Rounds: 3
    ),
    new(
        "Symmetric shock, Mach 4, order 4, 24³",
        "vectorised DVM, unfolded",
        1 / 0.4,
        () => ShockCases.Loop(4, 4, 24, false),
        Rounds: 3
    )
    {
        IsSpeedUp = false,
    },
    new("Cold drifting Mott-Smith, 40³, order 4", "dense baseline", 250, () => ClosureCases.Cold(4, isDrifting: true)),
    new("Cold drifting Mott-Smith, 40³, order 6", "dense baseline", 400, () => ClosureCases.Cold(6, isDrifting: true)),
    new("Cold symmetric Mott-Smith, 40³, order 4", "dense baseline", 120, () =>
        ClosureCases.Cold(4, isDrifting: false)
    ),
    new("Cold symmetric Mott-Smith, 40³, order 6", "dense baseline", 250, () =>
        ClosureCases.Cold(6, isDrifting: false)
    ),
    new("Sparse drifting Mott-Smith, λ = 1e-4, order 4", "λ = 0", 1, () => ClosureCases.Sparse(4)),
    new("Sparse drifting Mott-Smith, λ = 1e-4, order 6", "λ = 0", 1, () => ClosureCases.Sparse(6)),
    new("Warm cell of the Couette run, 16³, order 4", "dense baseline, cold", 200, ClosureCases.Warm),
    new("Newton step, 40³, order 6, no symmetry", "one exp pass", 1 / 0.9, ClosureCases.Step) { IsSpeedUp = false },
    new("exp, per value", "MKL `vdExp`", 2, ClosureCases.ExpAgainstMkl),
    new("exp, per value", "`TensorPrimitives.Exp`", 1.2, ClosureCases.ExpAgainstFramework),
    new("Moments to order 6 of 256³", "`TensorPrimitives.Sum`", 1 / 1.3, ClosureCases.LargeMoments),
    new("HOSVD of two-stream at 1e-2", "`dgesdd` of the unfoldings", 10, () =>
        CompressionCases.Decomposition(byGram: false)
    ),
    new("HOSVD of two-stream at 1e-2", "Gram matrix and `dsyevd`", 1.5, () =>
        CompressionCases.Decomposition(byGram: true)
    ),
    new("Managed back end: cold closure, order 6", "ours on native LAPACK", 1 / 1.5, ClosureCases.ManagedCold),
    new(
        "Managed back end: compressing two-stream",
        "ours on native LAPACK",
        1 / 1.5,
        CompressionCases.ManagedCompression
    ),
    new("Encoding two-stream", "`TuckerCompressor`", 0.5, CompressionCases.Encoding),
    new("Decoding two-stream", "expanding its Tucker form", 0.5, CompressionCases.Decoding),
    new("Encoding a cell that fills 1 % of 186³", "its box alone", 0.5, CompressionCases.SparseMesh),
    new("LRMR step, 40³, order 6, rank 4", "dense LRMR", 10, CompressionCases.Recovery),
    new("Warm cell of the Couette run through C", "C#", 1 / 1.1, InteropCases.WarmThroughC, Rounds: 21),
    new("Batch through Python, all cores, per cell", "C#", 1 / 1.1, InteropCases.BatchThroughPython, Rounds: 41),
    new("Batch on two threads, per cell", "one thread", 1.8, ClosureCases.Batch, Rounds: 61),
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

    case ["profile"]:
        Console.WriteLine(
            "| Shock | Per cell and step | Sweeps | Factorisations | Rest of the solve | Outside it | Rescues |\n|---|---|---|---|---|---|---|"
        );
        Console.WriteLine(ShockCases.Profile(4, 4, 24, isDrifting: true));
        Console.WriteLine(ShockCases.Profile(8, 4, 24, isDrifting: true));
        Console.WriteLine(ShockCases.Profile(4, 6, 32, isDrifting: true));
        Console.WriteLine(ShockCases.Profile(4, 4, 24, isDrifting: false));
        return 0;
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
            "Usage: build/bench quick [WORD…] | full [FILTER] | profile | scaling | mixtures [COUNT]"
        );
        return 2;
}
