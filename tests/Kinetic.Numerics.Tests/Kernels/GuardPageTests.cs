using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;

namespace Kinetic.Tests;

/// <summary>The kernels that take pointers into a caller's memory, at every length, beside scalar code.</summary>
public sealed unsafe class GuardPageTests : IDisposable
{
    private readonly GuardedMemory[] _pages = [new(), new(), new()];
    private readonly Random _random = new(34);

    public void Dispose() => Array.ForEach(_pages, pages => pages.Dispose());

    [Theory, InlineData(false), InlineData(true)]
    public void ElementwiseKernelsStayWithinEveryLength(bool isAtEnd)
    {
        for (int length = 0; length <= 130; length++)
        {
            (double[] a, double[] b) = (Draw(length), Draw(length));
            Span<double> x = _pages[0].Hold(a, isAtEnd);
            Span<double> y = _pages[1].Hold(b, isAtEnd);
            Span<double> z = _pages[2].Hold(b, isAtEnd);
            Naive.AssertNear(a.Zip(b, (u, v) => u * v).Sum(), ShortVector.Dot(x, y), 0, 1e-13);
            VectorMath.Exp(x, z);
            AssertSame(a.Select(Math.Exp), z);
            ShortVector.Combine(x, 3, y, z);
            AssertSame(a.Zip(b, (u, v) => u + (3 * v)), z);
            ShortVector.AddScaled(2, x, y);
            AssertSame(a.Zip(b, (u, v) => v + (2 * u)), y);
            if (length >= 4)
            {
                Assert.True(ShortVector.IsFinite(x));
                Assert.True(ShortVector.TryCopy(x, 1, z));
                AssertSame(a, z);
                Assert.True(ShortVector.TryMultiply(x, 2, x, z));
                AssertSame(a.Select(u => 2 * u * u), z);
            }
        }
    }

    [Theory, InlineData(false), InlineData(true)]
    public void ProductsAndSumsStayWithinEveryShape(bool isAtEnd)
    {
        for (int shape = 0; shape < 35 * 9 * 3; shape++)
        {
            (int rows, int columns, int depth) = (1 + (shape % 35), 1 + (shape / 35 % 9), 1 + (3 * (shape / 35 / 9)));
            (double[] a, double[] b) = (Draw(rows * depth), Draw(depth * columns));
            Span<double> left = _pages[0].Hold(a, isAtEnd);
            Span<double> product = _pages[2].Hold(Draw(rows * columns), isAtEnd);
            MatrixProduct.Of(rows, columns, depth, left, _pages[1].Hold(b, isAtEnd), (1, depth), product);
            double Entry(int place) =>
                Enumerable.Range(0, depth).Sum(k => a[(place % rows) + (rows * k)] * b[k + (depth * (place / rows))]);
            AssertSame(Enumerable.Range(0, rows * columns).Select(Entry), product);

            Span<double> sums = _pages[2].Hold(Draw(rows), isAtEnd);
            ShortVector.SumRows(left, rows, sums);
            AssertSame(Enumerable.Range(0, rows).Select(i => a.Where((_, place) => place % rows == i).Sum()), sums);

            LaneRows lanes = new((double*)Unsafe.AsPointer(ref left[0]), depth);
            lanes.Read(depth - 1, sums);
            AssertSame(a.Where((_, place) => place % depth == depth - 1), sums);
        }
    }

    [Theory, InlineData(false), InlineData(true)]
    public void GridKernelsStayWithinTheirField(bool isAtEnd)
    {
        for (int nx = 1; nx <= 35; nx++)
        {
            VelocityGrid grid = new(
                VelocityAxis.Uniform(nx, -1, 2),
                VelocityAxis.Uniform(1 + (nx % 5), -1, 1),
                VelocityAxis.Uniform(1 + (nx % 3), 0, 1)
            );
            static GridAxis Raw(VelocityAxis axis) => new(axis.Nodes.ToArray(), axis.Weights.ToArray());
            GridKernels kernels = new(Raw(grid.X), Raw(grid.Y), Raw(grid.Z), polynomialDegree: 1, momentDegree: 4);
            Span<double> field = _pages[0].Hold(Draw(grid.Count), isAtEnd);
            Span<double> moments = _pages[1].Hold(Draw(kernels.MomentCount), isAtEnd);
            kernels.Evaluate(_pages[2].Hold([1, 2, 3, 4], isAtEnd), field);
            AssertSame(Naive.Sample(grid, (x, y, z) => 1 + (2 * x) + (3 * y) + (4 * z)), field);
            kernels.Moments(field, moments);
            AssertSame(Naive.MomentsOf(grid, field.ToArray(), 4), moments);
        }
    }

    private static void AssertSame(IEnumerable<double> expected, Span<double> actual) =>
        Assert.Equal(expected, actual.ToArray(), (a, b) => Math.Abs(a - b) <= 1e-12 * (1 + Math.Abs(a)));

    private double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * _random.NextDouble()) - 1)];
}
