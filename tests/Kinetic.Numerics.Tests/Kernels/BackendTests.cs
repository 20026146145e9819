using Kinetic.Native.Backends;
using Kinetic.Native.Libraries;

namespace Kinetic.Tests;

public class BackendTests
{
    private static readonly int[] Sizes = [1, 2, 3, 7, 8, 9, 17, 35, 84];

    private readonly Random _random = new(11);

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void CholeskySolvesAndRefusesWhatIsNotPositive(string backend)
    {
        Backend lapack = OnAttribute.Load(backend).Large;
        foreach (int n in Sizes)
        {
            int stride = (n + 7) & -8;
            Matrix root = Noise(n + 5, n);
            Matrix a = Product(root, true, root, false);
            Matrix x = Noise(n, 1);
            Matrix factor = new(new double[stride * n], n, n, stride);
            double[] b = [.. Product(a, false, x, false).Values, .. new double[stride - n]];
            foreach (double last in (double[])[double.NaN, -1, a[n - 1, n - 1]])
            {
                factor.Values.Clear();
                for (int j = 0; j < n; j++)
                {
                    a.Column(j).CopyTo(factor.Column(j));
                }

                factor[n - 1, n - 1] = last;
                Assert.Equal(last > 0, lapack.Cholesky(factor));
            }

            lapack.CholeskySolve(factor, b);
            AssertSame(x, new Matrix(b.AsSpan(0, n), n, 1), 1e-10);
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void ProductsMatchTheDefinition(string backend)
    {
        Backend lapack = OnAttribute.Load(backend).Large;
        foreach (
            (int m, bool left, bool right) in from m in Sizes
            from l in (bool[])[false, true]
            from r in (bool[])[false, true]
            select (m, l, r)
        )
        {
            int k = (3 * m) + 1;
            int n = (m / 2) + 1;
            Matrix a = left ? Noise(k, m) : Noise(m, k);
            Matrix b = right ? Noise(n, k) : Noise(k, n);
            Matrix c = Noise(m, n);
            lapack.Multiply(a, left, b, right, c);
            AssertSame(Product(a, left, b, right), c, 1e-14);
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void EigenvectorsRebuildAGramMatrixOfAnyRank(string backend)
    {
        Backend lapack = OnAttribute.Load(backend).Large;
        foreach ((int n, int rank) in from n in Sizes from rank in (int[])[2, 200] select (n, rank))
        {
            Matrix root = Noise(n, rank);
            Matrix vectors = new(new double[n * n], n, n);
            double[] values = new double[n];
            lapack.AddGram(root, vectors);
            Assert.True(lapack.SymmetricEigen(vectors, values, new double[lapack.WorkspaceLength(n, n)]));
            AssertFactors(Product(root, false, root, true), vectors, values, vectors);
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void SvdAndQrRebuildAMatrixOfAnyRank(string backend)
    {
        Backend lapack = OnAttribute.Load(backend).Large;
        foreach ((int n, int rank) in from n in Sizes from rank in (int[])[2, 200] select (n, rank))
        {
            int m = n + 13;
            Matrix a = Product(Noise(m, rank), false, Noise(rank, n), false);
            Matrix u = new(a.Values.ToArray(), m, n);
            Matrix q = new(a.Values.ToArray(), m, n);
            Matrix v = Noise(n, n);
            double[] values = new double[n];
            double[] work = new double[lapack.WorkspaceLength(m, n)];
            Assert.True(lapack.Svd(u, values, v, work));
            AssertFactors(a, u, values, v);

            lapack.Qr(q, values, work);
            Matrix r = new(new double[n * n], n, n);
            for (int j = 0; j < n; j++)
            {
                q.Column(j)[..(j + 1)].CopyTo(r.Column(j));
            }

            lapack.FormQ(q, values, work);
            AssertOrthonormal(q);
            AssertSame(a, Product(q, false, r, false), 1e-13);
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void InfinityAndWrongSizesNeverReachTheLibrary(string backend)
    {
        Backend lapack = OnAttribute.Load(backend).Large;
        Matrix a = Noise(6, 6);
        a[3, 2] = double.PositiveInfinity;
        double[] work = new double[lapack.WorkspaceLength(6, 6)];
        Assert.False(lapack.Svd(a, new double[6], Noise(6, 6), work));
        Assert.False(lapack.SymmetricEigen(a, new double[6], work));
        Assert.Throws<ArgumentException>(() => lapack.Multiply(Noise(2, 3), false, Noise(2, 3), false, Noise(2, 3)));
    }

    [Theory, On("openblas")]
    public unsafe void TheHostsThreadSettingIsPutBack(string backend)
    {
        NativeBackend lapack = (NativeBackend)OnAttribute.Load(backend).Large;
        var threads = (delegate* unmanaged<int>)lapack.Symbols.Find("openblas_get_num_threads");
        using (lapack.Threads.UseOne())
        {
            Assert.Equal(1, threads());
        }

        // Other tests may be inside a call just now.
        nint address = (nint)threads;
        Assert.True(
            Environment.ProcessorCount == 1
                || Environment.GetEnvironmentVariable("OPENBLAS_NUM_THREADS") == "1"
                || Environment.GetEnvironmentVariable("OMP_NUM_THREADS") == "1"
                || SpinWait.SpinUntil(() => ((delegate* unmanaged<int>)address)() > 1, TimeSpan.FromMinutes(1))
        );
    }

    internal static void AssertOrthonormal(Matrix q)
    {
        int columns = q.Columns;
        Matrix gram = Product(q, true, q, false);
        Naive.AssertAtMost(
            1e-13,
            gram.Values.ToArray().Select((value, i) => Math.Abs(value - (i % (columns + 1) == 0 ? 1 : 0))).Max()
        );
    }

    private static void AssertFactors(Matrix a, Matrix u, double[] values, Matrix v)
    {
        Assert.Equal(values.OrderDescending(), values);
        AssertOrthonormal(v);
        int rows = u.Rows;
        AssertSame(
            a,
            Product(
                new Matrix(
                    u.Values.ToArray().Select((value, i) => value * values[i / rows]).ToArray(),
                    rows,
                    u.Columns
                ),
                false,
                v,
                true
            ),
            1e-13
        );
    }

    private static void AssertSame(Matrix expected, Matrix actual, double tolerance) =>
        Naive.AssertAtMost(tolerance, Naive.L2(actual.Values.ToArray(), expected.Values.ToArray()));

    private static Matrix Product(Matrix a, bool left, Matrix b, bool right)
    {
        int rows = left ? a.Columns : a.Rows;
        int depth = left ? a.Rows : a.Columns;
        int columns = right ? b.Rows : b.Columns;
        Matrix c = new(new double[rows * columns], rows, columns);
        for (int at = 0; at < rows * columns * depth; at++)
        {
            int i = at % rows;
            int j = at / rows % columns;
            int k = at / rows / columns;
            c[i, j] += (left ? a[k, i] : a[i, k]) * (right ? b[j, k] : b[k, j]);
        }

        return c;
    }

    private Matrix Noise(int rows, int columns) => new(SweepTests.Noise(_random, rows * columns), rows, columns);
}
