using Kinetic.Native;
using Kinetic.Simd;

namespace Kinetic.Tests;

public class PublicKernelTests
{
    private readonly Random _random = new(4);

    [Fact]
    public void TheGridExampleRuns()
    {
        // Example: grid
        double[] nodes = [.. Enumerable.Range(-20, 41).Select(i => 0.4 * i)];
        var axis = new GridAxis(nodes, Array.ConvertAll(nodes, _ => 0.4));
        var kernels = new GridKernels(axis, axis, axis, polynomialDegree: 2, momentDegree: 4);

        double[] p = [0, 0, 0, 0, -0.5, 0, 0, -0.5, 0, -0.5]; // −(x² + y² + z²)/2
        double[] moments = new double[kernels.MomentCount];
        kernels.MomentsOfExp(p, moments); // moments[0] is (2π)^1.5
        // End of example
        Naive.AssertNear(Math.Pow(2 * Math.PI, 1.5), moments[0], 1e-13);
        Repository.AssertShown("docs/kernels.md", "grid");
    }

    [Fact]
    public void TheFactorisationExampleRuns()
    {
        // Example: factorisations
        double[] a = [2, 1, 1, 2]; // column by column
        double[] x = [4, 5];
        var cholesky = new CholeskySolver(size: 2);
        if (cholesky.TryFactorise(a))
        {
            cholesky.Solve(x); // x is now 1, 2
        }

        double[] eigenvalues = new double[2];
        new EigenSolver(size: 2).Decompose(a, eigenvalues); // 3, 1

        double[] singularValues = new double[2];
        new SvdSolver(rows: 2, columns: 2).Decompose(a, singularValues); // 3, 1
        // End of example
        Naive.AssertAtMost(1e-14, Naive.L2([.. x, .. eigenvalues, .. singularValues], [1, 2, 3, 1, 3, 1]));
        Repository.AssertShown("docs/kernels.md", "factorisations");
    }

    [Fact]
    public void GridKernelsMatchTheirDefinitionsAndAllocateNothing()
    {
        VelocityGrid grid = GridTests.Uneven;
        static GridAxis Of(VelocityAxis axis) => new(axis.Nodes.ToArray(), axis.Weights.ToArray());
        GridKernels kernels = new(Of(grid.X), Of(grid.Y), Of(grid.Z), 3, 5);
        double[] p = [.. SweepTests.Noise(_random, 20).Select(value => value / 50)];
        double[] field = new double[grid.Count];
        double[] plain = new double[56];
        double[] fused = new double[56];
        double[] expected = Naive.Sample(grid, (x, y, z) =>
            p.Select(
                    (value, i) =>
                        Moments.PowersOf(i) is var (a, b, c)
                            ? value * Math.Pow(x, a) * Math.Pow(y, b) * Math.Pow(z, c)
                            : 0
                )
                .Sum()
        );
        Naive.AssertAllocatesNothing(() =>
        {
            kernels.Evaluate(p, field);
            kernels.Moments(field, plain);
            kernels.MomentsOfExp(p, fused);
        });
        Naive.AssertAtMost(1e-14, Naive.L2(field, expected));
        Naive.AssertAtMost(1e-14, Naive.MomentError(grid, expected, plain));
        Naive.AssertAtMost(1e-14, Naive.MomentError(grid, [.. expected.Select(Math.Exp)], fused));
        Assert.Throws<ArgumentException>(() => kernels.Moments(plain, plain));
        Assert.Throws<ArgumentException>(() => kernels.MomentsOfExp(plain, fused));
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void TheSvdRebuildsAnyShapeAtAnyScale(string backend)
    {
        foreach (
            (int rows, int columns, double scale) in (ReadOnlySpan<(int, int, double)>)
                [(9, 4, 1e-200), (3, 11, 1e200), (1, 1, 1)]
        )
        {
            SvdSolver svd = new(rows, columns, OnAttribute.Load(backend));
            double[] a = [.. SweepTests.Noise(_random, rows * columns).Select(value => value * scale)];
            double[] values = new double[svd.ValueCount];
            double[] u = new double[rows * values.Length];
            double[] v = new double[columns * values.Length];
            Naive.AssertAllocatesNothing(() => svd.Decompose(a, values, u, v));
            double[] rebuilt =
            [
                .. a.Select(
                    (_, at) =>
                        values
                            .Select((value, k) => value * u[(at % rows) + (k * rows)] * v[(at / rows) + (k * columns)])
                            .Sum()
                ),
            ];
            Naive.AssertAtMost(1e-14, Naive.L2(rebuilt, a));
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void SymmetricFactorisationsCheckTheirArguments(string backend)
    {
        CholeskySolver cholesky = new(2, OnAttribute.Load(backend));
        EigenSolver eigen = new(2, OnAttribute.Load(backend));
        double[] lower = new double[4];
        double[] values = new double[2];
        double[] a = [4, 2, 99, 10];
        Naive.AssertAllocatesNothing(() =>
        {
            cholesky.TryFactorise(a);
            cholesky.GetFactor(lower);
            eigen.Decompose(a, values);
        });
        Naive.AssertAtMost(1e-15, Naive.L2([.. lower, .. values], [2, 1, 0, 3, 7 + Math.Sqrt(13), 7 - Math.Sqrt(13)]));
        Assert.False(cholesky.TryFactorise([1, 2, 2, 1]));
        Assert.Throws<InvalidOperationException>(() => cholesky.Solve(values));
        Assert.Throws<ArgumentException>(() => cholesky.TryFactorise([1, double.NaN, 0, 1]));
        Assert.Throws<ArgumentException>(() => eigen.Decompose([1, 0, 1], values));
    }
}
