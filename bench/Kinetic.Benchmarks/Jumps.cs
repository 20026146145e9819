namespace Kinetic.Benchmarks;

/// <summary>
/// A cell whose moments jump, on grids out to ±30 thermal speeds. Faint, fast populations come and go, which a
/// decrement hardly sees. A whole grid's fluxes are held against plain sums over the exact closure's f, and
/// those of pieces against a solve at a tolerance of 0.
/// </summary>
internal static class Jumps
{
    private const int PathLength = 25;

    /// <returns>Whether every flux was within the bound, and had a possible sign.</returns>
    public static bool Print(int paths) => Print(paths, isCut: false) & Print(paths, isCut: true);

    /// <summary>The converged solves of one seeded path, on a whole grid or on one that is cut at 0.</summary>
    public static IEnumerable<Jump> Path(int seed, bool isCut)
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
        double tolerance = Math.Pow(10, -random.Next(isCut ? 4 : 3, 9));
        double reach = 6 + ((axes == 3 ? 10 : 24) * Math.Sqrt(random.NextDouble()));
        int nodes = (int)(2 * reach / (axes == 1 ? 0.47 : 1.1)) + random.Next(2);
        VelocityAxis line = VelocityAxis.Uniform(nodes, -reach, reach);
        VelocityGrid grid = new(line, axes > 1 ? line : null, axes > 2 ? line : null);

        double[] Cuts(int axis) => isCut && axis < dimensions ? [0] : [];
        VelocityPieces pieces = new(grid, Cuts(0), Cuts(1), Cuts(2));
        FlowClosure NewClosure(double within) =>
            isCut ? new(pieces, order, dimensions, density: 1, within) : new(grid, order, dimensions, within);

        FlowClosure flow = NewClosure(tolerance);
        FlowClosure exactPieces = NewClosure(0);
        ClosureSolver exact = new(grid, order);
        double[] state = new double[flow.StateLength];
        double[] whole = new double[Moments.Count(order)];
        double[] f = new double[grid.Count];
        foreach (double[] moments in MomentsAlong(pieces, axes, order, reach, random))
        {
            pieces.Sum(moments, whole);
            (FlowResult result, HalfFluxes fluxes) = HalfFluxes.Solve(flow, pieces, moments, state);
            if (result.Status != ClosureStatus.Converged || exact.Solve(whole).Status != ClosureStatus.Converged)
            {
                continue;
            }

            exact.GetDistribution(f);
            (HalfFluxes right, double[] sizes) = HalfFluxes.Sum(grid, order, dimensions, f);
            if (isCut)
            {
                right = HalfFluxes.Solve(exactPieces, pieces, moments, new double[state.Length]).Fluxes;
            }

            double error = fluxes.DistanceFrom(right, sizes);
            bool isSwamped = isCut && right.HasWrongSign;
            yield return new Jump(
                seed,
                order,
                tolerance,
                result.Swept,
                error,
                fluxes.HasWrongSign && !isSwamped,
                isSwamped
            );
        }
    }

    private static bool Print(int paths, bool isCut)
    {
        Jump[] jumps = [.. Enumerable.Range(0, paths).AsParallel().SelectMany(seed => Path(seed, isCut))];
        int outside = jumps.Count(jump => jump.InRootsOfTolerance > Jump.Bound);
        int wrongSigns = jumps.Count(jump => jump.HasWrongSign);
        Console.WriteLine(
            $"{(isCut ? "Pieces" : "Whole grids")}: {jumps.Length} converged solves, {jumps.Count(jump => !jump.Swept)} of them with no sweep. "
                + $"{outside} are outside the bound, and {wrongSigns} have a wrong sign"
                + (isCut ? $"; {jumps.Count(jump => jump.IsSwamped)} have one from the background. " : ". ")
                + $"The worst error is {jumps.Max(jump => jump.InRootsOfTolerance):0.0}·√tolerance."
        );
        return outside + wrongSigns == 0;
    }

    private static IEnumerable<double[]> MomentsAlong(
        VelocityPieces pieces,
        int axes,
        int order,
        double reach,
        Random random
    )
    {
        Maxwellian maxwellian = new(pieces);
        double[] Draw(double density, double speed, double temperature)
        {
            double Along(int axis) => axis < axes ? speed * ((2 * random.NextDouble()) - 1) : 0;
            double[] moments = new double[pieces.Count * Moments.Count(order)];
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
}

/// <summary>One converged solve.</summary>
/// <param name="Seed">Its path's.</param>
/// <param name="Order">The closure's.</param>
/// <param name="Tolerance">The closure's.</param>
/// <param name="Swept">Whether it passed over the grid.</param>
/// <param name="Error">The worst of any half-range flux, over that flux's sum of magnitudes.</param>
/// <param name="HasWrongSign">Whether some half-range flux has a sign that no f could give it, and is not swamped.</param>
/// <param name="IsSwamped">Whether the pieces' background outweighs the gas in some flux, and turns its sign even at a tolerance of 0.</param>
internal readonly record struct Jump(
    int Seed,
    int Order,
    double Tolerance,
    bool Swept,
    double Error,
    bool HasWrongSign,
    bool IsSwamped
)
{
    /// <summary>The documented bound on <see cref="InRootsOfTolerance"/>.</summary>
    public const double Bound = 10;

    public double InRootsOfTolerance => Error / Math.Sqrt(Tolerance);
}
