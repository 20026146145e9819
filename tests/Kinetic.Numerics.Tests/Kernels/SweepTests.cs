using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Tests;

public class SweepTests
{
    [Theory, MemberData(nameof(ExpTests.Lanes), MemberType = typeof(ExpTests))]
    public unsafe void ProductsOfEverySizeMatchScalarCodeAndStayInBounds(int lanes)
    {
        const int Step = 64;
        const int Depth = 5;
        Random random = new(3);
        double[] a = Noise(random, Step * Depth);
        double[] b = Noise(random, Step * Depth);
        double[] start = Noise(random, Step * 20);
        foreach (
            (int rows, int columns, int sign) in from r in Enumerable.Range(1, 58)
            from c in Enumerable.Range(1, 18)
            select (r, c, ((r + c) % 3) - 1)
        )
        {
            double[] c = [.. start];
            fixed (
                double* left = a,
                    right = b,
                    result = c
            )
            {
                new MatrixProduct(rows, columns, Depth, left, Step, right, Step, 1, result + 1, Step, sign).Run(lanes);
            }

            double worst = 0;
            for (int at = 0; at < c.Length; at++)
            {
                int i = (at % Step) - 1;
                int j = at / Step;
                double sum = 0;
                bool inside = i >= 0 && i < rows && j < columns;
                for (int k = 0; k < Depth && inside; k++)
                {
                    sum += a[i + (k * Step)] * b[j + (k * Step)];
                }

                worst = Math.Max(
                    worst,
                    Math.Abs(
                        c[at]
                            - (
                                !inside ? start[at]
                                : sign == 0 ? sum
                                : start[at] + (sign * sum)
                            )
                    )
                );
            }

            Naive.AssertAtMost(1e-15, worst);
        }
    }

    [Theory, MemberData(nameof(ExpTests.Lanes), MemberType = typeof(ExpTests))]
    public void SweepsOfEveryRowLengthMatchScalarCode(int lanes)
    {
        Random random = new(5);
        foreach (
            (int nx, int ny, int nz) in Enumerable
                .Range(1, 35)
                .Select(nx => (nx, 1 + (nx % 7), 1 + (nx % 3)))
                .Append((70, 67, 2))
        )
        {
            int degree = 1 + (nx % 5);
            VelocityGrid grid = new(
                VelocityAxis.Uniform(nx, -1, 0.9),
                VelocityAxis.Uniform(ny, -0.8, 1),
                VelocityAxis.Uniform(nz, -1, 0.5)
            );
            GridPolynomial p = new(nx, ny, nz, degree);
            ProductBasis basis = ProductBasis.OfDegree(nx, ny, nz, 2 * degree);
            for (int axis = 0; axis < 3; axis++)
            {
                p.SetAxis(axis, grid[axis].Nodes, 0, 1);
                basis[axis].SetPowers(grid[axis].Nodes, 0, 1, grid[axis].Weights);
            }

            (int A, int B, int C)[] powers = MomentLayout.Of(degree).Powers;
            double[] coefficients = Noise(random, powers.Length);
            double[] offset = Noise(random, grid.Count);
            double[] values = new double[grid.Count];
            foreach (((int a, int b, int c), double coefficient) in powers.Zip(coefficients))
            {
                p.Coefficients.Span[p.IndexOf(a, b, c)] = coefficient;
            }

            double[] exponent = Naive.Sample(grid, (x, y, z) =>
                powers.Zip(coefficients, (k, w) => w * Math.Pow(x, k.A) * Math.Pow(y, k.B) * Math.Pow(z, k.C)).Sum()
            );
            double[] f = [.. exponent.Zip(offset, (e, o) => Math.Pow(2, e) * Math.Exp(o))];
            GridSweep sweep = new(nx, ny, nz, (2 * degree) + 1, lanes);
            sweep.Evaluate(p, values);
            Naive.AssertAtMost(1e-14, Naive.L2(values, exponent));
            sweep.Exp2(p, offset, values);
            Naive.AssertAtMost(1e-14, Naive.L2(values, f));
            sweep.SumExp2(p, offset, basis);
            AssertSums(f);
            sweep.Sum(offset, basis);
            AssertSums(offset);
            sweep.SumMagnitudes(offset, basis);
            AssertSums([.. offset.Select(Math.Abs)]);

            void AssertSums(double[] field) =>
                Naive.AssertAtMost(
                    1e-14,
                    Naive.MomentError(
                        grid,
                        field,
                        [
                            .. MomentLayout
                                .Of(2 * degree)
                                .Powers.Select(k => basis.Sums.Span[basis.IndexOf(k.A, k.B, k.C)]),
                        ]
                    )
                );
        }
    }

    internal static double[] Noise(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
}
