namespace Kinetic.Benchmarks;

/// <summary>Seeded mixtures of cold and faint beams, on which plain Newton iteration often fails.</summary>
internal static class Mixtures
{
    public static VelocityGrid Grid { get; } = VelocityGrid.Cube(32, -8, 8);

    /// <summary>
    /// 1 to 4 Gaussians exp(−(v − c)²/T): centres within ±3.6, and log-uniform T per axis from 0.3 to 4 and masses from
    /// 1e-3 to 1.
    /// </summary>
    public static double[] Sample(int seed)
    {
        Random random = new(seed);
        double[] f = new double[Grid.Count];
        for (int beams = random.Next(1, 5); beams > 0; beams--)
        {
            double mass = Math.Pow(10, -3 * random.NextDouble());
            double[] x = Factor();
            double[] y = Factor();
            double[] z = Factor();
            for (int node = 0; node < f.Length; node++)
            {
                f[node] += mass * x[node % x.Length] * y[node / x.Length % y.Length] * z[node / x.Length / y.Length];
            }
        }

        return f;

        double[] Factor()
        {
            double centre = 3.6 * ((2 * random.NextDouble()) - 1);
            double temperature = 0.3 * Math.Pow(4 / 0.3, random.NextDouble());
            return
            [
                .. Grid
                    .X.Nodes.ToArray()
                    .Select(v =>
                        Math.Exp(-(v - centre) * (v - centre) / temperature) / Math.Sqrt(Math.PI * temperature)
                    ),
            ];
        }
    }

    /// <summary>Closes the mixtures with seeds from 0.</summary>
    public static ClosureResult[] Close(int count, int order, double lambda)
    {
        ClosureResult[] results = new ClosureResult[count];
        new ClosureBatch(Grid, order).ForEach(count, (solver, seed) =>
            results[seed] = solver.Solve(Moments.Of(Grid, Sample(seed), order), new() { Lambda = lambda })
        );
        return results;
    }
}
