using System.Diagnostics;

namespace Kinetic.Benchmarks;

/// <summary>The statuses and costs of many hard cells.</summary>
internal static class MixtureReport
{
    /// <returns>Whether every cell's moments were met.</returns>
    public static bool Print(int count)
    {
        bool allMet = true;
        Console.WriteLine(
            "| λ | Order | Statuses | Mean steps | Most steps | Mean exp passes | 99th percentile | Worst | One exp pass |\n|---|---|---|---|---|---|---|---|---|"
        );
        foreach (double lambda in (double[])[0, 1e-4])
        {
            foreach (int order in (int[])[4, 6, 8])
            {
                (ClosureResult[] results, double[] passes, double unit) = Time(count, order, lambda);
                allMet &= results.All(result =>
                    result.Status is ClosureStatus.Converged or ClosureStatus.LambdaLowered
                );
                Console.WriteLine(
                    $"| {lambda} | {order} | {Describe(results)} | {passes.Average():0} | {passes[count * 99 / 100]:0} | {passes[^1]:0} | {Comparison.Duration(unit)} |"
                );
            }
        }

        ClosureResult[] hard = [.. Enumerable.Range(0, 10 * count).AsParallel().AsOrdered().Select(HardCells.Close)];

        Console.WriteLine($"| 0 | {hard.Length} cells on four kinds of grid | {Describe(hard)} | | | | |");
        return PrintDrifting(100 * count)
            && allMet
            && !hard.Any(result => result.Status is ClosureStatus.Blended or ClosureStatus.StepLimit);
    }

    public static bool PrintDrifting(int count)
    {
        (ClosureStatus Status, string? Fault)[] cells =
        [
            .. Enumerable.Range(0, count).AsParallel().AsOrdered().Select(DriftingCells.Check),
        ];
        string[] faults = [.. cells.Select(cell => cell.Fault).OfType<string>()];
        string statuses = string.Join(
            ", ",
            cells.CountBy(cell => cell.Status).OrderBy(pair => pair.Key).Select(pair => $"{pair.Value} {pair.Key}")
        );
        Console.WriteLine(
            $"\n{count} drifting cells, each solved warm and cold: {statuses}. {faults.Length} were false."
        );
        Array.ForEach(faults, Console.WriteLine);
        return faults.Length == 0;
    }

    private static string Describe(ClosureResult[] results)
    {
        IEnumerable<string> counts = results
            .CountBy(result => result.Status)
            .OrderBy(pair => pair.Key)
            .Select(pair => $"{pair.Value} {pair.Key}");
        return $"{string.Join(", ", counts)} | {results.Average(result => result.Iterations):0} | {results.Max(result => result.Iterations)}";
    }

    /// <summary>Each solve is timed beside exp passes of its own, so that a busy machine slows both alike.</summary>
    private static (ClosureResult[] Results, double[] SortedPasses, double Unit) Time(
        int count,
        int order,
        double lambda
    )
    {
        const int Passes = 8;
        ClosureSolver solver = new(Mixtures.Grid, order);
        Contender exp = ClosureCases.ExpPass(Mixtures.Grid.Count);
        Contender.Race([exp], roundCount: 1);
        ClosureResult[] results = new ClosureResult[count];
        double[] seconds = new double[count];
        double[] expSeconds = new double[count];

        // The first few are solved twice, which leaves compiling out.
        foreach (int seed in Enumerable.Range(0, Math.Min(count, 30)).Concat(Enumerable.Range(0, count)))
        {
            double[] moments = Moments.Of(Mixtures.Grid, Mixtures.Sample(seed), order);
            long start = Stopwatch.GetTimestamp();
            results[seed] = solver.Solve(moments, new() { Lambda = lambda });
            seconds[seed] = Stopwatch.GetElapsedTime(start).TotalSeconds;
            exp.Run();
            start = Stopwatch.GetTimestamp();
            for (int pass = 0; pass < Passes; pass++)
            {
                exp.Run();
            }

            expSeconds[seed] = Stopwatch.GetElapsedTime(start).TotalSeconds / Passes;
        }

        double unit = expSeconds.Order().ElementAt(count / 2);

        return (results, [.. seconds.Select(time => time / unit).Order()], unit);
    }
}
