using Kinetic.Native;

namespace Kinetic.Benchmarks;

/// <summary>
/// Seeded cells of the kinds that real flows have: stretched grids, beams, rings and heavy tails. All are feasible.
/// </summary>
internal static class HardCells
{
    /// <summary>A grid of one to three dimensions, an order of 4, 6 or 8, and a positive f.</summary>
    public static (VelocityGrid Grid, int Order, double[] F) Sample(int seed)
    {
        Random random = new(seed);
        int dimensions = random.Next(1, 4);
        int kind = random.Next(4);
        VelocityAxis Next(int axis) =>
            axis < dimensions ? Axis(kind, 2 * random.Next(6, dimensions == 3 ? 11 : 21), random) : VelocityAxis.Point;
        VelocityGrid grid = new(Next(0), Next(1), Next(2));
        Func<double[], double> shape = Shape(random, dimensions);

        // Textbook Gauss–Hermite weights hold a Gaussian, so a code that uses them stores f over that Gaussian.
        bool isRelative = kind == 3;
        double[] f =
        [
            .. from z in grid.Z.Nodes.ToArray()
            from y in grid.Y.Nodes.ToArray()
            from x in grid.X.Nodes.ToArray()
            select shape([x, y, z]) * (isRelative ? Math.Exp(((x * x) + (y * y) + (z * z)) / 2) : 1),
        ];
        return (grid, 2 * random.Next(2, 5), f);
    }

    public static ClosureResult Close(int seed)
    {
        (VelocityGrid grid, int order, double[] f) = Sample(seed);
        return new ClosureSolver(grid, order).Solve(Moments.Of(grid, f, order));
    }

    /// <summary>Nodes spaced evenly in their logarithm, on both sides of 0.</summary>
    public static VelocityAxis Logarithmic(int count, double least, double most)
    {
        double[] half =
        [
            .. Enumerable.Range(0, count / 2).Select(i => least * Math.Pow(most / least, i / ((count / 2) - 1.0))),
        ];
        return WithMeanGaps([.. half.Select(v => -v).Reverse(), .. half]);
    }

    public static VelocityAxis Sinh(int count, double most, double stretch) =>
        WithMeanGaps([
            .. Enumerable
                .Range(0, count)
                .Select(i => most * Math.Sinh(stretch * ((2.0 * i / (count - 1)) - 1)) / Math.Sinh(stretch)),
        ]);

    /// <summary>The rule for the weight exp(−v²/2), by Golub and Welsch's eigenvalue problem.</summary>
    public static VelocityAxis GaussHermite(int count)
    {
        double[] jacobi = new double[count * count];
        double[] nodes = new double[count];
        for (int i = 1; i < count; i++)
        {
            jacobi[i + (count * (i - 1))] = jacobi[i - 1 + (count * i)] = Math.Sqrt(i);
        }

        new EigenSolver(count, Lapack.Managed).Decompose(jacobi, nodes);
        Array.Sort(nodes);
        return new VelocityAxis(nodes, Array.ConvertAll(nodes, Weight));

        // Christoffel's sum over the orthonormal polynomials keeps the digits of the tiny outer weights.
        double Weight(double v)
        {
            double sum = 0;
            double before = 0;
            double now = 1;
            for (int k = 0; k < count; k++)
            {
                sum += now * now;
                (before, now) = (now, ((v * now) - (Math.Sqrt(k) * before)) / Math.Sqrt(k + 1));
            }

            return Math.Sqrt(2 * Math.PI) / sum;
        }
    }

    private static VelocityAxis WithMeanGaps(double[] v) =>
        new(
            v,
            [
                .. v.Select(
                    (_, i) =>
                        i == 0 ? v[1] - v[0]
                        : i == v.Length - 1 ? v[i] - v[i - 1]
                        : (v[i + 1] - v[i - 1]) / 2
                ),
            ]
        );

    private static VelocityAxis Axis(int kind, int count, Random random) =>
        kind switch
        {
            0 => VelocityAxis.Uniform(count, -Between(random, 5, 8), Between(random, 5, 8)),
            1 => Logarithmic(count, Between(random, 0.01, 0.3), Between(random, 8, 100)),
            2 => Sinh(count, Between(random, 8, 30), Between(random, 2, 5)),
            _ => GaussHermite(count),
        };

    private static Func<double[], double> Shape(Random random, int dimensions)
    {
        double[] Vector(double size) =>
            [.. Enumerable.Range(0, 3).Select(axis => axis < dimensions ? size * ((2 * random.NextDouble()) - 1) : 0)];
        static double Distance2(double[] v, double[] u) =>
            Math.Pow(v[0] - u[0], 2) + Math.Pow(v[1] - u[1], 2) + Math.Pow(v[2] - u[2], 2);
        double[] centre = Vector(1);
        double temperature = Between(random, 0.3, 2);
        switch (random.Next(4))
        {
            case 0:
                (double[] U, double T, double Height)[] beams =
                [
                    .. Enumerable
                        .Range(0, random.Next(1, 4))
                        .Select(_ => (Vector(3), Between(random, 0.3, 2), Between(random, 1e-3, 1))),
                ];
                return v =>
                    Math.Exp(-Distance2(v, centre) / (2 * temperature))
                    + beams.Sum(beam => beam.Height * Math.Exp(-Distance2(v, beam.U) / (2 * beam.T)));
            case 1:
                double radius = Between(random, 1, 3);
                return v =>
                    Math.Exp(
                        -(Math.Pow(double.Hypot(v[0], v[1]) - radius, 2) + Math.Pow(v[2] - centre[2], 2)) / temperature
                    );
            case 2:
                double kappa = Between(random, 2, 8);
                return v => Math.Pow(1 + (Distance2(v, centre) / (kappa * temperature)), -kappa - 1);
            default:
                double[] tilt = Vector(1.2);
                return v =>
                    Math.Exp(
                        -(Distance2(v, centre) + Math.Pow((tilt[0] * v[0]) + (tilt[1] * v[1]) + (tilt[2] * v[2]), 2))
                            / (4 * temperature)
                    );
        }
    }

    private static double Between(Random random, double least, double most) =>
        least * Math.Pow(most / least, random.NextDouble());
}
