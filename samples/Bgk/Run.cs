using System.Diagnostics;
using Kinetic.Solvers;

namespace Bgk;

/// <summary>A finished run: each cell's moments, and what the time loop cost.</summary>
internal sealed record Run(double[][] Cells, double MassDrift, long AllocatedBytes, double Seconds)
{
    private const int WarmUpSteps = 3;

    public static Run Of(Scheme scheme)
    {
        double[][] Snapshot() =>
            [.. Enumerable.Range(0, scheme.Flow.Cells).Select(cell => scheme.MomentsOf(cell).ToArray())];

        double mass = Snapshot().Sum(cell => cell[0]);
        long start = Stopwatch.GetTimestamp();
        long before = 0;
        for (int step = 0; step < scheme.Flow.Steps; step++)
        {
            // In the first steps the batch starts its threads.
            before = step == WarmUpSteps ? GC.GetTotalAllocatedBytes(precise: true) : before;
            scheme.Step();
        }

        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        double[][] cells = Snapshot();
        return new Run(cells, Math.Abs((cells.Sum(cell => cell[0]) / mass) - 1), bytes, seconds);
    }

    /// <summary>The relative L1 distance from another run in one moment.</summary>
    public double DistanceFrom(Run reference, int a, int b, int c) =>
        Errors.NextMoments(Profile(a, b, c), reference.Profile(a, b, c)).Relative;

    private double[] Profile(int a, int b, int c) => [.. Cells.Select(cell => cell[Moments.IndexOf(a, b, c)])];
}
