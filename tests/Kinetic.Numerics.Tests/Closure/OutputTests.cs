namespace Kinetic.Tests;

public class OutputTests
{
    private static readonly VelocityGrid Grid = GridTests.Uneven;
    private static readonly double[] Given = Moments.Of(Grid, Naive.Lumps(Grid), 4);

    [Theory, InlineData(0), InlineData(1e-3)]
    public void FluxesAndHigherMomentsAreThoseOfTheDistribution(double lambda)
    {
        (_, double[] f, _, ClosureSolver solver) = Closed.Converge(Grid, Given, new() { Lambda = lambda });
        double[] flux = new double[35];
        double[] positive = new double[35];
        double[] negative = new double[35];
        foreach (Axis axis in (Axis[])[Axis.X, Axis.Y, Axis.Z, Axis.X])
        {
            double[] Carried(Func<double, double> part) =>
                Naive.MomentsOf(
                    Grid,
                    [
                        .. Naive
                            .Sample(Grid, (x, y, z) => part(
                                    axis == Axis.X ? x
                                    : axis == Axis.Y ? y
                                    : z
                                ))
                            .Zip(f, (speed, value) => speed * value),
                    ],
                    4
                );
            solver.GetHalfRangeFluxes(axis, positive, negative);
            solver.GetFlux(axis, flux);
            Naive.AssertAtMost(1e-13, Naive.L2(flux, Carried(v => v)));
            Naive.AssertAtMost(1e-13, Naive.L2(positive, Carried(v => Math.Max(v, 0))));
            Naive.AssertAtMost(1e-13, Naive.L2(negative, Carried(v => Math.Min(v, 0))));
        }

        Naive.AssertNear(Naive.Moment(Grid, f, 8, 4, 2).Value, solver.GetMoment(8, 4, 2), 1e-13);
    }

    [Fact]
    public void KeptNodesAreTheNonZerosAboveTheThreshold()
    {
        (_, double[] f, _, ClosureSolver solver) = Closed.Converge(Grid, Given, new() { Lambda = 1e-3 });
        int count = solver.GetKeptNodes([], []);
        int[] nodes = new int[count];
        double[] values = new double[count];
        solver.GetKeptNodes(nodes, values);
        Assert.Equal(f.Index().Where(node => node.Item != 0), nodes.Zip(values));
        Assert.InRange(count, 100, Grid.Count / 2);
    }

    [Fact]
    public void TheCallersWeightAndPriorShapeTheAnswer()
    {
        // An f of the form φ·exp(p − λ/w) is the optimum for its own moments.
        double[] prior = [.. Naive.Lumps(Grid, 2).Select((value, node) => node % 5 == 0 ? 0 : value)];
        double[] weight = Naive.Lumps(Grid, 3);
        double[] f =
        [
            .. Naive
                .Sample(Grid, (x, y, z) => (0.1 * x * y) - (0.01 * z * z * x))
                .Select((p, node) => prior[node] * Math.Exp(p - (1e-3 / weight[node]))),
        ];
        Closed closed = Closed.Converge(
            Grid,
            Moments.Of(Grid, f, 4),
            new() { Lambda = 1e-3, Threshold = 0 },
            weight,
            prior
        );
        Naive.AssertAtMost(1e-8, Naive.L2(closed.F, f));
        Assert.Equal(0, closed.F.Where((_, node) => node % 5 == 0).Max());
    }

    [
        Theory,
        InlineData(2, Axis.X),
        InlineData(4, Axis.X),
        InlineData(4, Axis.Y),
        InlineData(5, Axis.Z),
        InlineData(6, Axis.X)
    ]
    public void TheJacobianAgreesWithFiniteDifferences(int order, Axis axis)
    {
        double[] f = Naive.Lumps(Grid);
        double[] moments = Moments.Of(Grid, f, order);
        ClosureSolver solver = new(Grid, order);
        double[] Flux(int moment, double change)
        {
            double[] flux = new double[moments.Length];
            Assert.Equal(
                ClosureStatus.Converged,
                solver
                    .Solve([.. moments.Select((m, i) => i == moment ? m + change : m)], new() { Tolerance = 1e-13 })
                    .Status
            );
            solver.GetFlux(axis, flux);
            return flux;
        }

        double[,] jacobian = new double[moments.Length, moments.Length];
        Flux(0, 0);
        Assert.True(solver.TryGetFluxJacobian(axis, jacobian));
        for (int j = 0; j < moments.Length; j++)
        {
            // A fourth-order stencil, since the flux bends sharply where the polynomial nears the grid's corners.
            // With a shorter step, the difference would mostly measure the solves' own residuals.
            const double H = 8e-6;
            double[] Slope(double h) => [.. Flux(j, h).Zip(Flux(j, -h), (up, down) => (up - down) / (2 * h))];
            double[] slope = [.. Slope(H).Zip(Slope(2 * H), (fine, coarse) => ((4 * fine) - coarse) / 3)];
            Naive.AssertAtMost(1e-6, Naive.L2([.. slope.Select((_, i) => jacobian[i, j])], slope));
        }

        solver.Solve(moments, new() { Lambda = 1e-4 });
        Assert.False(solver.TryGetFluxJacobian(axis, jacobian));
    }

    [Fact]
    public void AWarmStartSavesStepsAndChangesNoAnswer()
    {
        ClosureSolver solver = new(Grid, 4);
        double[] state = new double[solver.StateLength];
        double[] other = Moments.Of(Grid, Naive.Lumps(Grid, 2), 4);
        int warm = 0;
        int cold = 0;
        foreach (double time in Enumerable.Range(0, 30).Select(step => step == 20 ? 1 : 1e-3 * step))
        {
            double[] moments = [.. Given.Zip(other, (first, second) => double.Lerp(first, second, time))];
            ClosureResult result = solver.Solve(moments, default, state);
            Closed fresh = Closed.Converge(Grid, moments);
            Assert.Equal(ClosureStatus.Converged, result.Status);
            Naive.AssertAtMost(1e-8, Naive.L2(solver.NextMoments.ToArray(), fresh.Next));
            warm = warm + result.Iterations;
            cold = cold + fresh.Result.Iterations;
        }

        Naive.AssertAtMost(cold / 2, warm);
    }

    [Theory, InlineData(double.NaN), InlineData(1e300), InlineData(-3)]
    public void ARuinedStateCostsOnlyTime(double rubbish)
    {
        ClosureSolver solver = new(Grid, 4);
        double[] state = new double[solver.StateLength];
        solver.Solve(Given, default, state);
        state.AsSpan(7).Fill(rubbish);
        Assert.Equal(ClosureStatus.Converged, solver.Solve(Given, default, state).Status);
        Naive.AssertAtMost(1e-8, Naive.L2(solver.NextMoments.ToArray(), Closed.Converge(Grid, Given).Next));
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void NothingIsAllocatedWhateverTheOutcome(string backend)
    {
        VelocityGrid grid = VelocityGrid.Cube(9, -4, 4);
        ClosureSolver solver = new(grid, 4, OnAttribute.Load(backend));
        Maxwellian maxwellian = new(grid);
        double[] good = Moments.Of(grid, Naive.Lumps(grid), 4);
        double[] state = new double[solver.StateLength];
        double[] f = new double[grid.Count];
        double[] flux = new double[35];
        double[] negative = new double[flux.Length];
        double[][] cells = [good, good, [.. good[..34], 0.01], [.. good[..34], double.NaN], new double[35]];
        double[] lambdas = [0, 1e-3, 1e100];
        double[,] jacobian = new double[35, 35];
        HashSet<ClosureStatus> seen = [];
        Naive.AssertAllocatesNothing(() =>
        {
            for (int i = 0; i < cells.Length * lambdas.Length; i++)
            {
                seen.Add(
                    solver.Solve(cells[i % cells.Length], new() { Lambda = lambdas[i / cells.Length] }, state).Status
                );
                solver.GetDistribution(f);
                solver.GetHalfRangeFluxes(Axis.Y, flux, negative);
                solver.GetMoment(9, 0, 0);
                solver.TryGetFluxJacobian(Axis.X, jacobian);
                maxwellian.Discrete(cells[i % cells.Length], f);
            }
        });
        Assert.Equal(5, seen.Count);
    }
}
