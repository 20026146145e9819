using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Kinetic.Benchmarks;

/// <summary>Something to time. One call does <paramref name="Units"/> of the work that is being compared.</summary>
internal sealed record Contender(string Name, Action Run, int Units = 1)
{
    private const double WarmUpSeconds = 0.35;
    private const double RoundSeconds = 0.04;

    /// <summary>
    /// The median seconds per unit of ours, which comes first, and of each baseline. They take turns, so that a busy
    /// machine slows all alike. A baseline three times slower than another takes only one turn.
    /// </summary>
    public static double[] Race(Contender[] contenders, int roundCount = 9)
    {
        Array.ForEach(contenders, contender => contender.Time(WarmUpSeconds));
        double[] first = Array.ConvertAll(contenders, contender => contender.Time(RoundSeconds));

        double Turn(Contender contender, int i) =>
            i > 0 && first[i] > 3 * first[1..].Min() ? first[i] : contender.Time(RoundSeconds);
        double[][] rounds =
        [
            first,
            .. Enumerable.Range(1, roundCount - 1).Select(_ => contenders.Select(Turn).ToArray()),
        ];
        return [.. contenders.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(roundCount / 2))];
    }

    /// <summary>The place of the fastest baseline in a race's results.</summary>
    public static int BestBaseline(double[] seconds) => Array.IndexOf(seconds, seconds[1..].Min(), 1);

    /// <summary>
    /// The framework's 512-bit exp is three times slower at some alignments of the stack, which differs from run to
    /// run.
    /// </summary>
    public Contender AtBestAlignment()
    {
        Time(WarmUpSeconds);
        return Enumerable
            .Range(1, 4)
            .Select(shift => this with { Run = () => RunShifted(16 * shift) })
            .MinBy(shifted => shifted.Time(RoundSeconds))!;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private unsafe void RunShifted(int bytes)
    {
        // Measured from a cache line, so that the depth of the caller does not matter.
        byte here = 0;
        Span<byte> padding = stackalloc byte[bytes + (int)((nint)(&here) & 48)];
        Volatile.Write(ref padding[0], here);
        Run();
    }

    private double Time(double seconds)
    {
        long start = Stopwatch.GetTimestamp();
        int calls = 0;
        while (Stopwatch.GetElapsedTime(start).TotalSeconds < seconds)
        {
            Run();
            calls++;
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds / calls / Units;
    }
}

/// <summary>Our code against the fastest of some baselines. With no baseline on this machine, it is skipped.</summary>
/// <param name="Work">What is timed.</param>
/// <param name="Against">The kind of baseline.</param>
/// <param name="SetUp">Makes ours, then the baselines. It is not timed.</param>
/// <param name="Rounds">How many turns each takes.</param>
internal sealed record Comparison(string Work, string Against, Func<Contender[]> SetUp, int Rounds = 9)
{
    public const string Header = "| Work | Against | Ours | Baseline | Ratio |\n|---|---|---|---|---|";

    public static string Duration(double seconds) =>
        seconds >= 0.999 ? $"{seconds:g3} s"
        : seconds >= 0.999e-3 ? $"{seconds * 1e3:g3} ms"
        : seconds >= 0.999e-6 ? $"{seconds * 1e6:g3} µs"
        : $"{seconds * 1e9:g3} ns";

    public string Measure()
    {
        Contender[] contenders = SetUp();
        if (contenders.Length < 2)
        {
            return $"| {Work} | {Against} | | | skipped: its library or data is not here |";
        }

        double[] seconds = Contender.Race(contenders, Rounds);
        int best = Contender.BestBaseline(seconds);
        double ratio = seconds[best] / seconds[0];
        string verdict =
            ratio > 1.25 ? $"{double.Round(ratio, ratio < 100 ? 2 : 0)}× faster" : $"{1 / ratio:0.00}× its time";
        string against = contenders[best].Name.Length > 0 ? $"{Against}, {contenders[best].Name}" : Against;
        return $"| {Work} | {against} | {Duration(seconds[0])} | {Duration(seconds[best])} | {verdict} |";
    }
}
