namespace Kinetic.Benchmarks;

/// <summary>
/// A cell whose moments jump, on grids out to ±30 thermal speeds. Faint, fast populations come and go, which a stored
/// table's decrement hardly sees. Each flux is held against plain sums over the exact closure's f.
/// </summary>
internal static class Jumps
{
    private const int PathLength = 25;

    /// <returns>Whether every flux was within the bound, and had a possible sign.</returns>
    public static bool Print(int paths)
    {
        Jump[] jumps = [.. Enumerable.Range(0, paths).AsParallel().SelectMany(Path)];
        int outside = jumps.Count(jump => jump.InRootsOfTolerance > Jump.Bound);
        int wrongSigns = jumps.Count(jump => jump.HasWrongSign);
        Console.WriteLine(
            $"{jumps.Length} converged solves, {jumps.Count(jump => !jump.Swept)} of them from a table: {outside} outside the bound, "
                + $"and {wrongSigns} with a wrong sign. The worst error is {jumps.Max(jump => jump.InRootsOfTolerance):0.0}·√tolerance."
        );
        return outside + wrongSigns == 0;
    }

    /// <summary>The converged solves of one seeded path.</summary>
    public static IEnumerable<Jump> Path(int seed)
    {
        Random random = new(seed);
        int axes = random.Next(10) switch
        {
            < 6 => 1,
            < 9 => 2,
            _ => 3,
        };
        int order = random.Next(4) == 0 ? random.Next(2, 7) : 4;
        int dimensions = random.Next(1, axes + 1);
        double tolerance = Math.Pow(10, -random.Next(3, 9));
        double reach = 6 + ((axes == 3 ? 10 : 24) * Math.Sqrt(random.NextDouble()));
        int nodes = (int)(2 * reach / (axes == 1 ? 0.47 : 1.1)) + random.Next(2);
        VelocityAxis line = VelocityAxis.Uniform(nodes, -reach, reach);
        VelocityGrid grid = new(line, axes > 1 ? line : null, axes > 2 ? line : null);

        FlowClosure flow = new(grid, order, dimensions, tolerance);
        ClosureSolver exact = new(grid, order);
        MomentCalculator calculator = new(grid, order);
        double[] state = new double[flow.StateLength];
        double[] positive = new double[dimensions * flow.MomentCount];
        double[] negative = new double[positive.Length];
        double[] f = new double[grid.Count];
        foreach (double[] moments in MomentsAlong(grid, axes, order, reach, random))
        {
            FlowResult result = flow.Solve(moments, state, positive, negative);
            if (result.Status == ClosureStatus.Converged && exact.Solve(moments).Status == ClosureStatus.Converged)
            {
                exact.GetDistribution(f);
                (double error, bool hasWrongSign) = Compare(flow, calculator, f, positive, negative);
                yield return new Jump(seed, order, tolerance, result.Swept, error, hasWrongSign);
            }
        }
    }

    private static IEnumerable<double[]> MomentsAlong(
        VelocityGrid grid,
        int axes,
        int order,
        double reach,
        Random random
    )
    {
        Maxwellian maxwellian = new(grid);
        double[] Draw(double density, double speed, double temperature)
        {
            double Along(int axis) => axis < axes ? speed * ((2 * random.NextDouble()) - 1) : 0;
            double[] moments = new double[Moments.Count(order)];
            GasState gas = new(density, new(Along(0), Along(1), Along(2)), temperature) { Dimensions = axes };
            maxwellian.MomentsOf(gas, moments);
            return moments;
        }

        double[] Faint() =>
            Draw(Math.Pow(10, -2 - (8 * random.NextDouble())), 0.8 * reach, 1 + (4 * random.NextDouble()));
        double[] bulk = Draw(1, 1, 1);
        double[] faint = new double[bulk.Length];
        for (int step = 0; step < PathLength; step++)
        {
            double size = Math.Pow(10, -4 * random.NextDouble());
            switch (step == 0 ? -1 : random.Next(5))
            {
                case 0:
                    faint = Faint();
                    break;
                case 1:
                    faint = [.. faint.Zip(Faint(), (old, more) => old + (size * more))];
                    break;
                case 2:
                    double factor = 1 + (size * (random.Next(2) == 0 ? -1 : 1));
                    faint = Array.ConvertAll(faint, moment => factor * moment);
                    break;
                case 3 or 4:
                    bulk =
                    [
                        .. bulk.Zip(Draw(1, 1.5, 0.7 + random.NextDouble()), (old, other) =>
                            double.Lerp(old, other, size / 10)
                        ),
                    ];
                    break;
            }

            yield return [.. bulk.Zip(faint, (a, b) => a + b)];
        }
    }

    // An error is over the flux's sum of magnitudes, which the moments of |v| give.
    private static (double Error, bool HasWrongSign) Compare(
        FlowClosure flow,
        MomentCalculator calculator,
        double[] f,
        double[] positive,
        double[] negative
    )
    {
        VelocityGrid grid = flow.Grid;
        double[][] nodes = [grid.X.Nodes.ToArray(), grid.Y.Nodes.ToArray(), grid.Z.Nodes.ToArray()];
        int nx = nodes[0].Length;
        int ny = nodes[1].Length;
        double Speed(int node, int axis) =>
            nodes[axis][
                axis == 0 ? node % nx
                : axis == 1 ? node / nx % ny
                : node / (nx * ny)
            ];
        int count = flow.MomentCount;
        double[] part = new double[f.Length];
        double[] sums = new double[count];
        double worst = 0;
        bool hasWrongSign = false;
        for (int axis = 0; axis < flow.Dimensions; axis++)
        {
            double[][] halves = [new double[count], new double[count]];
            double[] sizes = new double[count];
            for (int octant = 0; octant < 1 << nodes.Count(line => line.Length > 1); octant++)
            {
                for (int node = 0; node < f.Length; node++)
                {
                    int own =
                        (Speed(node, 0) < 0 ? 1 : 0) + (Speed(node, 1) < 0 ? 2 : 0) + (Speed(node, 2) < 0 ? 4 : 0);
                    part[node] = own == octant ? f[node] * Speed(node, axis) : 0;
                }

                calculator.Compute(part, sums);
                for (int i = 0; i < count; i++)
                {
                    halves[(octant >> axis) & 1][i] += sums[i];
                    sizes[i] += Math.Abs(sums[i]);
                }
            }

            for (int i = 0; i < count; i++)
            {
                double up = positive[(axis * count) + i];
                double down = negative[(axis * count) + i];
                double error = Math.Max(Math.Abs(up - halves[0][i]), Math.Abs(down - halves[1][i]));
                worst = Math.Max(worst, error == 0 ? 0 : error / sizes[i]);

                (int a, int b, int c) = Moments.PowersOf(i);
                int[] powers = [a, b, c];
                bool isSigned = powers[(axis + 1) % 3] % 2 == 0 && powers[(axis + 2) % 3] % 2 == 0;
                hasWrongSign |= isSigned && (up < 0 || (powers[axis] % 2 == 0 ? down > 0 : down < 0));
            }
        }

        return (worst, hasWrongSign);
    }
}

/// <summary>One converged solve.</summary>
/// <param name="Seed">Its path's.</param>
/// <param name="Order">The closure's.</param>
/// <param name="Tolerance">The closure's.</param>
/// <param name="Swept">Whether it passed over the grid.</param>
/// <param name="Error">The worst of any half-range flux, over that flux's sum of magnitudes.</param>
/// <param name="HasWrongSign">Whether some half-range flux has a sign that no f could give it.</param>
internal readonly record struct Jump(int Seed, int Order, double Tolerance, bool Swept, double Error, bool HasWrongSign)
{
    /// <summary>The documented bound on <see cref="InRootsOfTolerance"/>.</summary>
    public const double Bound = 10;

    public double InRootsOfTolerance => Error / Math.Sqrt(Tolerance);
}
