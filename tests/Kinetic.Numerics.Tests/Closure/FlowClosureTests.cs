using CsCheck;
using Kinetic.Benchmarks;

namespace Kinetic.Tests;

public class FlowClosureTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(14, -6, 6);

    // The neglected term is of the tolerance's size in f, and so in most fluxes. The highest moments also see faint
    // tails that the exact closure moves at no cost, and their error is bounded only by the size of the step.
    [Fact]
    public void FluxesAlongAPathWithJumpsAreTheExactClosuresToTheTolerance() =>
        Gen.Select(Gen.Int[0, 1 << 20], Seeded.Among(0, 1e-8, 1e-6, 1e-4, 1e-3), Gen.Int[1, 3], Gen.Int[2, 6])
            .ForAll(60, drawn =>
            {
                (int seed, double tolerance, int dimensions, int order) = drawn;
                Random random = new(seed);
                VelocityGrid grid = RandomGrid(random);
                Cell cell = new(new FlowClosure(grid, order, dimensions, tolerance));
                ClosureSolver exact = new(grid, order);
                double[] f = new double[grid.Count];
                List<(double Mass, double Worst)> errors = [];
                foreach (double[] moments in Path(grid, order, random, steps: 24))
                {
                    FlowResult result = cell.Solve(moments);
                    Assert.Equal(
                        (ClosureStatus.Converged, ClosureStatus.Converged),
                        (exact.Solve(moments).Status, result.Status)
                    );
                    Naive.AssertAtMost(tolerance, result.Distance);
                    exact.GetDistribution(f);
                    errors.Add(cell.ErrorAgainst(f));
                    cell.AssertConserves(moments);
                }

                Naive.AssertAtMost(1e-9 + (5 * tolerance), errors.Max(error => error.Mass));
                Naive.AssertAtMost(1e-9 + (20 * tolerance), errors.Select(error => error.Worst).Order().ElementAt(12));
                Naive.AssertAtMost(
                    1e-9 + (order <= 3 ? 5 * tolerance : 10 * Math.Sqrt(tolerance)),
                    errors.Max(error => error.Worst)
                );
            });

    [Fact]
    public void ASlowCellSeldomSweepsAndTheProfileShowsIt()
    {
        Cell cell = new(new FlowClosure(Grid, 4, 2) { IsProfiling = true });
        int swept = Enumerable.Range(0, 200).Count(step => cell.Solve(Gas(Grid, 4, 5e-4 * step)).Swept);
        Assert.InRange(swept, 2, 20);
        Assert.Equal(200, cell.Closure.Profile.Solves.Count);
        Assert.InRange(cell.Closure.Profile.Sweeps.Count, swept, swept + 15);
    }

    [Theory, InlineData(0), InlineData(1e-9), InlineData(1e-7), InlineData(1e-4)]
    public void ACellThatMustSweepAtEveryStepSweepsNoMoreThanTheSolverDoes(double tolerance)
    {
        Cell cell = new(new FlowClosure(Grid, 4, 1, tolerance) { IsProfiling = true });
        ClosureSolver solver = new(Grid, 4) { IsProfiling = true };
        double[] state = new double[solver.StateLength];
        for (int step = 0; step < 400; step++)
        {
            double[] moments = Gas(Grid, 4, Math.Sin(0.05 * step));
            cell.Solve(moments);
            solver.Solve(moments, default, state);
        }

        Naive.AssertAtMost(1.05 * solver.Profile.Sweeps.Count, cell.Closure.Profile.Sweeps.Count);
    }

    [Fact]
    public void AForeignOrSpoiltStateNeverGivesAWrongFlux()
    {
        double[] moments = Gas(Grid, 4, 0.3);
        Cell fresh = new(new FlowClosure(Grid, 4, 2));
        fresh.Solve(moments);
        double[] StateOf(VelocityGrid grid, int order, double drift)
        {
            Cell other = new(new FlowClosure(grid, order, 2));
            other.Solve(Gas(grid, order, drift));
            Array.Resize(ref other.State, fresh.State.Length);
            return other.State;
        }

        Random random = new(1);
        List<double[]> states =
        [
            StateOf(Grid, 4, -1.5),
            StateOf(VelocityGrid.Cube(14, -5, 5), 4, 0.3),
            StateOf(Grid, 3, 0.3),
            StateOf(Grid, 6, 0.3),
            Array.ConvertAll(fresh.State, _ => double.NaN),
            Array.ConvertAll(fresh.State, (_) => random.NextDouble()),
            [0, 0, 3, .. fresh.State[3..].Select(_ => double.NaN)],
            .. Enumerable
                .Range(0, fresh.State.Length / 7)
                .Select(k => fresh.State.Select((value, i) => i == 7 * k ? value + 0.5 : value).ToArray()),
        ];
        foreach (double[] state in states)
        {
            Cell cell = new(fresh.Closure) { State = state };
            Assert.Equal(ClosureStatus.Converged, cell.Solve(moments).Status);
            Assert.All(cell.Fluxes.Zip(fresh.Fluxes), pair => Naive.AssertNear(pair.Second, pair.First, 1e-3, 1e-3));
        }
    }

    [Theory, InlineData(0), InlineData(1e-4)]
    public void AStateSavedAsTextContinuesBitForBitInAnotherClosure(double tolerance)
    {
        Cell first = new(new FlowClosure(Grid, 4, 3, tolerance));
        foreach (double[] moments in Path(Grid, 4, new Random(3), steps: 30))
        {
            double[] restored = System.Text.Json.JsonSerializer.Deserialize<double[]>(
                System.Text.Json.JsonSerializer.Serialize(first.State)
            )!;
            Cell second = new(new FlowClosure(Grid, 4, 3, tolerance)) { State = restored };
            Assert.Equal(first.Solve(moments), second.Solve(moments));
            Assert.Equal(first.Fluxes, second.Fluxes);
        }
    }

    [Fact]
    public void BadCellsGetTheSolversStatusesAndFiniteFluxes()
    {
        double[] good = Gas(Grid, 4, 0.3);
        double[] With(int index, double value) => [.. good.Select((moment, i) => i == index ? value : moment)];
        Cell cell = new(new FlowClosure(Grid, 4, 2));
        ClosureSolver solver = new(Grid, 4);
        foreach (
            double[] bad in (double[][])
                [new double[35], With(0, -1), With(30, double.NaN), With(4, -9), With(20, 0.1), With(20, 1e6)]
        )
        {
            cell.Solve(good);
            Assert.NotEqual(ClosureStatus.Converged, solver.Solve(bad).Status);
            Assert.Equal(solver.Solve(bad).Status, cell.Solve(bad).Status);
            Assert.All(cell.Fluxes, flux => Assert.True(double.IsFinite(flux)));
        }
    }

    [Fact]
    public void ACellThatCreepsOutOfWhatTheGridCanHoldIsNotServed()
    {
        // On nodes at ±1/2, ±3/2 and so on, no f has a variance below 1/4.
        VelocityGrid grid = new(VelocityAxis.Uniform(12, -5.5, 5.5));
        Cell cell = new(new FlowClosure(grid, 2, 1, tolerance: 1e-2));
        for (double variance = 0.30005; variance > 0.24; variance -= 1e-4)
        {
            ClosureStatus status = cell.Solve([1, 0, 0, 0, variance, 0, 0, 0, 0, 0]).Status;
            Assert.Equal(variance > 0.25 ? ClosureStatus.Converged : ClosureStatus.Blended, status);
        }
    }

    [Fact]
    public void ABatchGivesTheSameBitsOnAnyNumberOfThreads()
    {
        const int Cells = 37;
        double[][][] paths =
        [
            .. Enumerable.Range(0, Cells).Select(seed => Path(Grid, 4, new Random(seed), steps: 5).ToArray()),
        ];
        double[] RunOn(int threads)
        {
            FlowBatch batch = new(Grid, 4, 2, threads: threads);
            double[] states = new double[Cells * batch.StateLength];
            double[] positive = new double[Cells * 70];
            double[] negative = new double[Cells * 70];
            for (int step = 0; step < 5; step++)
            {
                batch.Solve(
                    paths.SelectMany(path => path[step]).ToArray(),
                    states,
                    positive,
                    negative,
                    new FlowResult[Cells]
                );
            }

            return [.. positive, .. negative];
        }

        Cell last = new(new FlowClosure(Grid, 4, 2));
        Array.ForEach(paths[^1], moments => last.Solve(moments));
        Assert.Equal(last.Fluxes[70..], RunOn(1)[^70..]);
        Assert.Equal(RunOn(1), RunOn(3));
    }

    [Fact]
    public void NothingIsAllocatedAndTheStateIsSmall()
    {
        Cell cell = new(new FlowClosure(Grid, 4, 2) { IsProfiling = true });
        double[][] path = [.. Path(Grid, 4, new Random(5), steps: 20), new double[35]];
        Action<double[]> solve = moments => cell.Solve(moments);
        Naive.AssertAllocatesNothing(() => Array.ForEach(path, solve));
        Naive.AssertAtMost(7000, 8 * cell.State.Length);
    }

    [Fact]
    public void WrongArgumentsThrowWithTheirCause()
    {
        Assert.Contains("dimensions", Assert.Throws<ArgumentException>(() => new FlowClosure(Grid, 4, 4)).Message);
        Assert.Contains("tolerance", Assert.Throws<ArgumentException>(() => new FlowClosure(Grid, 4, 1, -1)).Message);
        Assert.Contains(
            "StateLength",
            Assert
                .Throws<ArgumentException>(() =>
                    new Cell(new FlowClosure(Grid, 4, 1)) { State = [] }.Solve(new double[35])
                )
                .Message
        );
    }

    [Theory, InlineData(4), InlineData(6), Trait("Size", "Full")]
    public void EveryColdCellOfTheShockFamilyConverges(int order)
    {
        VelocityGrid grid = VelocityGrid.Cube(40, -10, 10);
        Assert.All(ShockCells.Family(grid, order), moments => Closed.Converge(grid, moments));
    }

    private static VelocityGrid RandomGrid(Random random)
    {
        VelocityAxis Axis() =>
            random.Next(3) switch
            {
                0 => VelocityAxis.Uniform(random.Next(11, 16), -5, 5),
                1 => VelocityAxis.Uniform(random.Next(11, 16), -5 - random.NextDouble(), 5),
                _ => HardCells.Sinh(random.Next(11, 16), 6, 1.5),
            };
        return new VelocityGrid(Axis(), random.Next(8) > 0 ? Axis() : null, random.Next(4) > 0 ? Axis() : null);
    }

    private static double[] Gas(VelocityGrid grid, int order, double drift) =>
        Moments.Of(
            grid,
            Naive.Sample(grid, (x, y, z) =>
                Math.Exp(-(Math.Pow(x - drift, 2) + Math.Pow(y - 0.2, 2) + Math.Pow(z + 0.1, 2)) / 2)
                + (0.3 * Math.Exp(-((x * x) + (y * y) + (z * z))))
            ),
            order
        );

    /// <summary>Two Gaussians that wander, with a jump now and then. Some paths keep mirror symmetries.</summary>
    private static IEnumerable<double[]> Path(VelocityGrid grid, int order, Random random, int steps)
    {
        double[] Draw() => [.. Enumerable.Range(0, 10).Select(_ => (2 * random.NextDouble()) - 1)];
        double hasY = Math.Min(random.Next(3), 1);
        double hasZ = Math.Min(random.Next(3), 1);
        double pace = Math.Pow(10, -1.5 - (2.5 * random.NextDouble()));
        double[] at = Draw();
        double[] way = Draw();
        for (int step = 0; step < steps; step++)
        {
            at = random.Next(12) == 0 ? Draw() : [.. at.Zip(way, (value, change) => value + (pace * change))];
            double Lump(int i, double x, double y, double z) =>
                Math.Exp(
                    (2 * at[i])
                        - (
                            (
                                Math.Pow(x - at[i + 1], 2)
                                + Math.Pow(y - (hasY * at[i + 2]), 2)
                                + Math.Pow(z - (hasZ * at[i + 3]), 2)
                            ) / (2 + (0.5 * at[i + 4]))
                        )
                );
            yield return Moments.Of(grid, Naive.Sample(grid, (x, y, z) => Lump(0, x, y, z) + Lump(5, x, y, z)), order);
        }
    }

    private sealed class Cell(FlowClosure closure)
    {
        public double[] State = new double[closure.StateLength];
        private readonly double[] _positive = new double[closure.Dimensions * closure.MomentCount];
        private readonly double[] _negative = new double[closure.Dimensions * closure.MomentCount];

        public FlowClosure Closure => closure;

        public double[] Fluxes => [.. _positive, .. _negative];

        public FlowResult Solve(double[] moments) => closure.Solve(moments, State, _positive, _negative);

        /// <summary>The half-range fluxes of mass, and the worst of all, against plain sums over f, relative to that of its absolute values.</summary>
        public (double Mass, double Worst) ErrorAgainst(double[] f)
        {
            double[] sums = new double[_positive.Length * 3];
            (int A, int B, int C)[] powers = [.. Enumerable.Range(0, closure.MomentCount).Select(Moments.PowersOf)];
            foreach (((double x, double y, double z, double weight), double value) in Naive.Nodes(closure.Grid).Zip(f))
            {
                double[] v = [x, y, z];
                double[][] power = Array.ConvertAll(v, speed =>
                    Enumerable.Range(0, closure.Order + 1).Select(k => Math.Pow(speed, k)).ToArray()
                );
                for (int i = 0; i < _positive.Length; i++)
                {
                    (int a, int b, int c) = powers[i % powers.Length];
                    double speed = v[i / powers.Length];
                    double flux = weight * value * speed * power[0][a] * power[1][b] * power[2][c];
                    sums[(3 * i) + (speed > 0 ? 0 : 1)] += flux;
                    sums[(3 * i) + 2] += Math.Abs(flux);
                }
            }

            double[] errors =
            [
                .. Enumerable
                    .Range(0, _positive.Length)
                    .Select(i =>
                        Math.Max(Math.Abs(_positive[i] - sums[3 * i]), Math.Abs(_negative[i] - sums[(3 * i) + 1]))
                        / (sums[(3 * i) + 2] + 1e-9)
                    ),
            ];
            return (errors.Where((_, i) => i % powers.Length == 0).Max(), errors.Max());
        }

        /// <summary>Below the top order, a flux is one of the cell's own moments.</summary>
        public void AssertConserves(double[] moments)
        {
            for (int axis = 0; axis < closure.Dimensions; axis++)
            {
                for (int i = 0; i < Moments.Count(closure.Order - 1); i++)
                {
                    (int a, int b, int c) = Moments.PowersOf(i);
                    int flux = (axis * closure.MomentCount) + i;
                    double expected = moments[
                        Moments.IndexOf(a + (axis == 0 ? 1 : 0), b + (axis == 1 ? 1 : 0), c + (axis == 2 ? 1 : 0))
                    ];
                    Naive.AssertNear(
                        expected,
                        _positive[flux] + _negative[flux],
                        1e-14,
                        1e-14 * (moments[0] + Math.Abs(_positive[flux]))
                    );
                }
            }
        }
    }
}
