namespace Kinetic.Tests;

/// <summary>The fold, the recurrence, the mirrors and the one-sweep solve, against the definitions.</summary>
public class ShortCutTests
{
    public static IEnumerable<object[]> Cases =>
        [
            .. from order in (int[])[2, 3, 4, 5, 6, 8]
            from nodes in (int[])[14, 17]
            from kind in (string[])["plain", "y", "z", "yz", "stretched", "cold"]
            select new object[] { order, nodes, kind },
        ];

    [Theory, MemberData(nameof(Cases))]
    public void TheReportedErrorBoundsTheTrueOneAlongAFlow(int order, int nodes, string kind)
    {
        VelocityGrid grid = GridOf(nodes, kind);
        ClosureSolver solver = new(grid, order);
        double[] state = new double[solver.StateLength];
        double[] f = new double[grid.Count];
        double[] rightward = new double[solver.MomentCount];
        double[] leftward = new double[solver.MomentCount];
        for (int step = 0; step < 8; step++)
        {
            double[] moments = Moments.Of(grid, Cell(grid, kind, 0.002 * step), order);
            ClosureResult result = solver.Solve(moments, state: state);
            solver.GetHalfRangeFluxes(Axis.X, rightward, leftward);
            double[] next = solver.NextMoments.ToArray();
            solver.GetDistribution(f);
            Assert.Equal(ClosureStatus.Converged, result.Status);
            Assert.True(f.Min() >= 0);
            Naive.AssertAtMost(1e-10, result.MomentError);
            Naive.AssertAtMost(result.MomentError + 2e-14, Naive.MomentError(grid, f, moments));
            AssertMoments(grid, f, next, moments.Length, 1e-11);

            double[] right = [.. Naive.Nodes(grid).Zip(f, (v, value) => Math.Max(v.X, 0) * value)];
            AssertMoments(grid, right, rightward, 0, 1e-11);
        }
    }

    // A flat prior rules out the recurrence and the mirrors, and the tight tolerance rules out a proof.
    [Theory, MemberData(nameof(Cases))]
    public void ResultsAgreeWithoutTheShortCuts(int order, int nodes, string kind)
    {
        VelocityGrid grid = GridOf(nodes, kind);
        double[] moments = Moments.Of(grid, Cell(grid, kind, 0), order);
        Closed quick = Closed.Converge(grid, moments);
        Closed plain = Closed.Converge(
            grid,
            moments,
            new() { Tolerance = 1e-13 },
            prior: Naive.Sample(grid, (_, _, _) => 1)
        );
        AssertMoments(grid, plain.F, quick.Next, moments.Length, 1e-9);
    }

    [Fact]
    public void ANearlyEvenCellKeepsItsOddMoments()
    {
        VelocityGrid grid = GridOf(16, "yz");
        double[] f = [.. Naive.Nodes(grid).Zip(Cell(grid, "yz", 0), (v, value) => value * (1 + (1e-9 * v.Y)))];
        double[] moments = Moments.Of(grid, f, 4);
        Closed closed = Closed.Converge(grid, moments, new() { Tolerance = 1e-12 });
        Naive.AssertNear(moments[2], Naive.Moment(grid, closed.F, 0, 1, 0).Value, 1e-2);
    }

    [Fact]
    public void TheWarmStateHasItsReleasedLength() =>
        Assert.Equal(357, new ClosureSolver(VelocityGrid.Cube(8, -4, 4), 4).StateLength);

    private static void AssertMoments(VelocityGrid grid, double[] f, double[] moments, int first, double tolerance)
    {
        for (int i = 0; i < moments.Length; i++)
        {
            (int a, int b, int c) = Moments.PowersOf(first + i);
            (double value, double size) = Naive.Moment(grid, f, a, b, c);
            Naive.AssertNear(value, moments[i], 0, tolerance * size);
        }
    }

    private static VelocityGrid GridOf(int nodes, string kind)
    {
        VelocityAxis even = VelocityAxis.Uniform(nodes, -5, 5);
        double[] t = [.. even.Nodes.ToArray().Select(v => 0.3 * v)];
        VelocityAxis stretched = new([.. t.Select(v => 2.4 * Math.Sinh(v))], [.. t.Select(v => 0.5 * Math.Cosh(v))]);
        return new VelocityGrid(
            VelocityAxis.Uniform(nodes - 1, -4.5, 5.5),
            kind == "stretched" ? stretched : even,
            even
        );
    }

    private static double[] Cell(VelocityGrid grid, string kind, double time)
    {
        double uy = kind is "y" or "yz" ? 0 : 0.37;
        double uz = kind is "z" or "yz" ? 0 : -0.22;
        double width = kind == "cold" ? 0.9 : 2;

        double Lump(double x, double y, double z) => Math.Exp(-((x * x) + (y * y) + (z * z)) / (width + time));
        return Naive.Sample(grid, (x, y, z) => Lump(x, y - uy, z - uz) + (0.3 * Lump(x - 1 - time, y + uy, z)));
    }
}
