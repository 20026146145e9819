using System.Diagnostics;
using Kinetic.Solvers;

namespace Flows;

/// <summary>A finished run: the gas in each cell, and what the time loop cost.</summary>
/// <param name="Solver">The solver, at the end time.</param>
/// <param name="Gases">The gas in each cell.</param>
/// <param name="Seconds">The time of all the steps.</param>
/// <param name="AllocatedBytes">What they allocated, after the first.</param>
/// <param name="Drift">The relative change of the mass, and the largest of mass, momentum and energy.</param>
internal sealed record Run(
    Solver Solver,
    GasState[] Gases,
    double Seconds,
    long AllocatedBytes,
    (double Mass, double All) Drift
)
{
    /// <param name="solver">A solver that has taken no step.</param>
    /// <param name="progress">Told the share of the steps that are done.</param>
    public static Run Of(Solver solver, Action<double>? progress = null)
    {
        double[] first = Totals(solver);
        int steps = solver.Flow.Steps;
        long allocated = 0;
        Stopwatch clock = new();
        for (int step = 0; step < steps; step++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            clock.Start();
            solver.Step();
            clock.Stop();
            allocated += step > 0 ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
            progress?.Invoke((step + 1.0) / steps);
        }

        double[] drifts = [.. Totals(solver).Zip(first, (after, before) => Math.Abs(after - before) / first[0])];
        GasState[] gases =
        [
            .. Enumerable
                .Range(0, solver.Mesh.Count)
                .Select(cell => GasState.Of(solver.MomentsOf(cell), dimensions: 3)),
        ];
        return new Run(solver, gases, clock.Elapsed.TotalSeconds, allocated, (drifts[0], drifts.Max()));
    }

    /// <summary>
    /// The largest differences from a reference: in temperature over the reference's range of it, in heat flux over its
    /// peak, and in density over the reference's in the same cell. Cells with under a thousandth of the peak density are
    /// left out.
    /// </summary>
    public Distance DistanceFrom(Run reference)
    {
        double least = 1e-3 * reference.Gases.Max(gas => gas.Density);
        (GasState Ours, GasState True)[] pairs =
        [
            .. Gases.Zip(reference.Gases).Where(pair => pair.Second.Density > least),
        ];
        static double Between(Vector3D a, Vector3D b) => double.Hypot(a.X - b.X, a.Y - b.Y);
        double range = pairs.Max(pair => pair.True.Temperature) - pairs.Min(pair => pair.True.Temperature);
        double peak = pairs.Max(pair => Between(pair.True.HeatFlux, default));
        return new(
            pairs.Max(pair => Math.Abs(pair.Ours.Temperature - pair.True.Temperature)) / range,
            pairs.Max(pair => Between(pair.Ours.HeatFlux, pair.True.HeatFlux)) / peak,
            pairs.Max(pair => Math.Abs((pair.Ours.Density / pair.True.Density) - 1))
        );
    }

    /// <summary>Mass, momentum and twice the energy.</summary>
    private static double[] Totals(Solver solver)
    {
        double[] totals = new double[5];
        for (int cell = 0; cell < solver.Mesh.Count; cell++)
        {
            ReadOnlySpan<double> m = solver.MomentsOf(cell);
            for (int i = 0; i < 4; i++)
            {
                totals[i] += m[i];
            }

            totals[4] += m[4] + m[7] + m[9];
        }

        return totals;
    }
}

internal readonly record struct Distance(double Temperature, double HeatFlux, double Density);
