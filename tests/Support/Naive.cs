namespace Kinetic.Tests;

/// <summary>The definitions, written as plainly as they can be, and assertions built on them.</summary>
internal static class Naive
{
    public static IEnumerable<(double X, double Y, double Z, double Weight)> Nodes(VelocityGrid grid) =>
        from z in Line(grid.Z)
        from y in Line(grid.Y)
        from x in Line(grid.X)
        select (x.Node, y.Node, z.Node, x.Weight * y.Weight * z.Weight);

    public static double[] Sample(VelocityGrid grid, Func<double, double, double, double> f) =>
        [.. Nodes(grid).Select(v => f(v.X, v.Y, v.Z))];

    /// <summary>
    /// Σ Δv·vx^a·vy^b·vz^c·f and the same sum of magnitudes, row by row and plane by plane to keep round-off small.
    /// </summary>
    public static (double Value, double Size) Moment(VelocityGrid grid, ReadOnlySpan<double> f, int a, int b, int c)
    {
        double[] x = Powers(grid.X, a);
        double[] y = Powers(grid.Y, b);
        double[] z = Powers(grid.Z, c);
        double value = 0;
        double size = 0;
        int node = 0;
        foreach (double zPower in z)
        {
            double plane = 0;
            double planeSize = 0;
            foreach (double yPower in y)
            {
                double row = 0;
                double rowSize = 0;
                foreach (double xPower in x)
                {
                    row = row + (xPower * f[node]);
                    rowSize = rowSize + Math.Abs(xPower * f[node++]);
                }

                plane = plane + (yPower * row);
                planeSize = planeSize + Math.Abs(yPower * rowSize);
            }

            value = value + (zPower * plane);
            size = size + Math.Abs(zPower * planeSize);
        }

        return (value, size);
    }

    public static double[] MomentsOf(VelocityGrid grid, double[] f, int order) =>
        [.. Orders(order).Select(p => Moment(grid, f, p.A, p.B, p.C).Value)];

    public static double MomentError(VelocityGrid grid, double[] f, double[] targets) =>
        targets
            .Select(
                (target, i) =>
                    Moments.PowersOf(i) is var (a, b, c)
                    && Moment(grid, f, a, b, c) is var (value, size)
                    && value != target
                        ? Math.Abs(value - target) / size
                        : 0
            )
            .Max();

    public static double L2(double[] f, double[] truth) =>
        truth.Max(Math.Abs) is double peak and > 0
            ? Math.Sqrt(
                f.Zip(truth, (x, y) => Math.Pow((x - y) / peak, 2)).Sum() / truth.Sum(y => Math.Pow(y / peak, 2))
            )
            : f.Max(Math.Abs);

    /// <summary>
    /// Two smooth, unequal and tilted lumps of density near 1 within about ±4: a distribution with no symmetry and no
    /// low rank.
    /// </summary>
    public static double[] Lumps(VelocityGrid grid, int seed = 1)
    {
        Random random = new(seed);
        double[] r = [.. Enumerable.Range(0, 8).Select(_ => random.NextDouble() - 0.5)];
        return Sample(grid, (x, y, z) =>
            (
                0.1
                * Math.Exp(
                    -(Math.Pow(x - r[0], 2) + Math.Pow(y - r[1] - (0.4 * x), 2) + Math.Pow(z - r[2] + (0.3 * y), 2))
                        / (1.7 + r[3])
                )
            )
            + (
                0.04
                * Math.Exp(-(Math.Pow(x - 1 - r[4], 2) + Math.Pow(y - r[5], 2) + Math.Pow(z - r[6], 2)) / (1.4 + r[7]))
            )
        );
    }

    public static void AssertNear(double expected, double actual, double relative, double absolute = 0) =>
        Assert.True(
            Math.Abs(actual - expected) <= absolute + (relative * Math.Abs(expected)),
            $"Expected {expected:R}, but got {actual:R}."
        );

    public static void AssertAtMost(double limit, double actual) =>
        Assert.True(actual <= limit, $"Expected at most {limit:g3}, but got {actual:g3}.");

    /// <summary>No value is off by more than a share of the largest.</summary>
    public static void AssertClose(double[] expected, double[] actual, double share) =>
        AssertAtMost(share * expected.Max(Math.Abs), expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max());

    public static void AssertAllocatesNothing(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static IEnumerable<(int A, int B, int C)> Orders(int order) =>
        from total in Enumerable.Range(0, order + 1)
        from rest in Enumerable.Range(0, total + 1)
        from c in Enumerable.Range(0, rest + 1)
        select (total - rest, rest - c, c);

    private static IEnumerable<(double Node, double Weight)> Line(VelocityAxis axis) =>
        axis.Nodes.ToArray().Zip(axis.Weights.ToArray());

    private static double[] Powers(VelocityAxis axis, int power) =>
        [.. Line(axis).Select(point => point.Weight * Math.Pow(point.Node, power))];
}
