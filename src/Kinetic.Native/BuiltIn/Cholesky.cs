using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Native.BuiltIn;

/// <summary>
/// A left-looking Cholesky factorisation for the few dozen rows of a moment system. Columns are padded to whole
/// cache lines and updated in whole blocks, upper triangle and all, so that no loop has a head or a tail.
/// </summary>
internal static unsafe class Cholesky<T>
    where T : unmanaged, ILanes<T>
{
    private const int Block = 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Factor(double* a, int n, nint stride)
    {
        int padded = AlignedBuffer.Pad(n);
        for (int start = 0; start < n; start += Block)
        {
            int width = Math.Min(Block, n - start);
            int height = padded - start;
            double* panel = a + start + (start * stride);
            if (start > 0)
            {
                new MatrixProduct(
                    height,
                    width,
                    start,
                    a + start,
                    stride,
                    a + start,
                    stride,
                    1,
                    panel,
                    stride,
                    sign: -1
                ).Run(T.Count);
            }

            if (!FactorPanel(panel, height, width, stride))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(double* factor, int n, nint stride, double* x)
    {
        int padded = AlignedBuffer.Pad(n);
        for (int start = 0; start < n; start += Block)
        {
            int width = Math.Min(Block, n - start);
            int below = padded - start - Block;
            double* panel = factor + start + (start * stride);
            double* block = x + start;
            for (int j = 0; j < width; j++)
            {
                double sum = block[j];
                for (int k = 0; k < j; k++)
                {
                    sum -= panel[j + (k * stride)] * block[k];
                }

                // The reciprocal does not wait for the sum, which keeps the division off the critical path.
                block[j] = sum * (1 / panel[j + (j * stride)]);
            }

            for (int i = Block; i < Block + below; i += T.Count)
            {
                T sum = default;
                for (int k = 0; k < width; k++)
                {
                    sum = T.MulAdd(T.Load(panel + i + (k * stride)), T.Splat(block[k]), sum);
                }

                T.Store(block + i, T.Load(block + i) - sum);
            }
        }

        for (int start = padded - Block; start >= 0; start -= Block)
        {
            int width = Math.Min(Block, n - start);
            int below = padded - start - Block;
            double* panel = factor + start + (start * stride);
            double* block = x + start;
            for (int j = width - 1; j >= 0; j--)
            {
                double* column = panel + (j * stride);
                double sum = block[j] - Level1<T>.Dot(column + Block, block + Block, below);
                for (int k = width - 1; k > j; k--)
                {
                    sum -= column[k] * block[k];
                }

                block[j] = sum * (1 / column[j]);
            }
        }
    }

    // The diagonal block is a chain of square roots; the rows below it are then independent of each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static bool FactorPanel(double* panel, int height, int width, nint stride)
    {
        double* inverses = stackalloc double[Block];
        for (int j = 0; j < width; j++)
        {
            double* column = panel + (j * stride);
            double pivot = column[j];
            if (!(pivot > 0))
            {
                return false;
            }

            double reciprocal = 1 / pivot;
            inverses[j] = Math.Sqrt(pivot) * reciprocal;
            for (int k = j + 1; k < width; k++)
            {
                Level1<T>.AddScaled(-column[k] * reciprocal, column, panel + (k * stride), Block);
            }

            Level1<T>.Scale(inverses[j], column, Block);
        }

        for (int j = 0; j < width; j++)
        {
            double* column = panel + (j * stride);
            T inverse = T.Splat(inverses[j]);
            for (int i = Block; i < height; i += T.Count)
            {
                T sum = default;
                double* earlier = panel;
                for (int k = 0; k < j; k++, earlier += stride)
                {
                    sum = T.MulAdd(T.Load(earlier + i), T.Splat(earlier[j]), sum);
                }

                T.Store(column + i, (T.Load(column + i) - sum) * inverse);
            }
        }

        return true;
    }
}
