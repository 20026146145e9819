using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Tables;

/// <summary>Triangular solves for many right-hand sides at once, which lie side by side in the lanes.</summary>
internal static unsafe class RowSubstitution
{
    /// <summary>Replaces B by L⁻¹·B, or by L⁻ᵀ·B.</summary>
    /// <param name="lower">L, column-major.</param>
    /// <param name="stride">The distance between its columns.</param>
    /// <param name="isTransposed">Whether to solve with Lᵀ.</param>
    /// <param name="rows">B, row-major.</param>
    /// <param name="rowStride">The distance between its rows.</param>
    /// <param name="size">The number of rows.</param>
    /// <param name="width">How many values of each row to solve for: a multiple of eight.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(
        ReadOnlySpan<double> lower,
        int stride,
        bool isTransposed,
        Span<double> rows,
        int rowStride,
        int size,
        int width
    )
    {
        fixed (
            double* l = lower[..(((size - 1) * stride) + size)],
                b = rows[..(((size - 1) * rowStride) + width)]
        )
        {
            // Lᵀ, taken from its last row and column, is a lower triangle too.
            Triangle triangle = isTransposed
                ? new(l + ((size - 1) * (stride + 1)), -stride, -1, b + ((size - 1) * rowStride), -rowStride)
                : new(l, 1, stride, b, rowStride);
            switch (VectorWidth.Lanes)
            {
                case 8 when width % 16 == 0:
                    triangle.Solve<Lanes512>(size, width);
                    break;
                case 8 or 4:
                    triangle.Solve<Lanes256>(size, width);
                    break;
                case 2:
                    triangle.Solve<Lanes128>(size, width);
                    break;
                default:
                    triangle.Solve<Lanes64>(size, width);
                    break;
            }
        }
    }

    private readonly struct Triangle(double* corner, nint down, nint right, double* rows, nint rowStep)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Solve<T>(nint size, nint width)
            where T : unmanaged, ILanes<T>
        {
            nint columnStep = right;
            nint step = rowStep;
            for (nint i = 0; i < size; i++)
            {
                double* coefficients = corner + (i * down);
                T inverse = T.Splat(1 / coefficients[i * columnStep]);
                for (nint lane = 0; lane < width; lane += 2 * T.Count)
                {
                    T first = default;
                    T second = default;
                    double* row = rows + lane;
                    double* coefficient = coefficients;
                    for (nint k = 0; k < i; k++, row += step, coefficient += columnStep)
                    {
                        T factor = T.Splat(*coefficient);
                        first = T.MulAdd(T.Load(row), factor, first);
                        second = T.MulAdd(T.Load(row + T.Count), factor, second);
                    }

                    T.Store(row, (T.Load(row) - first) * inverse);
                    T.Store(row + T.Count, (T.Load(row + T.Count) - second) * inverse);
                }
            }
        }
    }
}
