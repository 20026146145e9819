using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Tables;

/// <summary>
/// A lower triangle with some full rows under it, stored as floats and multiplied in doubles. Its rows are kept in
/// blocks of eight, each with only the columns that it needs, so the layout is the same at every vector width.
/// </summary>
internal sealed unsafe class StaircaseMatrix
{
    private const int Block = 8;

    private readonly int _columns;
    private readonly int[] _widths;

    /// <param name="columns">The triangle's size.</param>
    /// <param name="fullRows">The rows under it.</param>
    public StaircaseMatrix(int columns, int fullRows)
    {
        _columns = columns;
        Rows = AlignedBuffer.Pad(columns + fullRows);

        // The spare rows come first, where a block has the fewest columns.
        FirstRow = Rows - columns - fullRows;
        _widths = [.. Enumerable.Range(1, Rows / Block).Select(end => Math.Min(columns, (Block * end) - FirstRow))];
        Length = Block * _widths.Sum();
    }

    /// <summary>The number of rows, spare ones included.</summary>
    public int Rows { get; }

    /// <summary>Where the triangle starts.</summary>
    public int FirstRow { get; }

    /// <summary>In floats.</summary>
    public int Length { get; }

    /// <summary>Stores a matrix that has <see cref="Rows"/> values for each column. False if any is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryPack(ReadOnlySpan<double> matrix, Span<float> packed)
    {
        Vector256<float> poison = default;
        fixed (double* from = matrix[..(Rows * _columns)])
        fixed (float* start = packed[..Length])
        {
            float* to = start;
            for (int block = 0; block < _widths.Length; block++)
            {
                double* column = from + (block * Block);
                for (int j = 0; j < _widths[block]; j++, column += Rows, to += Block)
                {
                    Vector256<float> narrow = Vector256.Narrow(Vector256.Load(column), Vector256.Load(column + 4));
                    narrow.Store(to);
                    poison |= narrow - narrow;
                }
            }
        }

        return poison == Vector256<float>.Zero;
    }

    /// <summary>result = matrix·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<float> packed, ReadOnlySpan<double> x, Span<double> result)
    {
        fixed (float* matrix = packed[..Length])
        fixed (
            double* vector = x[.._columns],
                sums = result[..Rows]
        )
        {
            switch (VectorWidth.Lanes)
            {
                case 8:
                    Multiply<Lanes512>(matrix, vector, sums);
                    break;
                case 4:
                    Multiply<Lanes256>(matrix, vector, sums);
                    break;
                case 2:
                    Multiply<Lanes128>(matrix, vector, sums);
                    break;
                default:
                    Multiply<Lanes64>(matrix, vector, sums);
                    break;
            }
        }
    }

    /// <summary>result = matrixᵀ·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<float> packed, ReadOnlySpan<double> y, Span<double> result)
    {
        result[.._columns].Clear();
        foreach (int width in _widths)
        {
            Vector256<double> lower = Vector256.Create(y);
            Vector256<double> upper = Vector256.Create(y[4..]);
            for (int j = 0; j < width; j++)
            {
                (Vector256<double> low, Vector256<double> high) = Vector256.Widen(Vector256.Create(packed));
                result[j] += Vector256.Sum((low * lower) + (high * upper));
                packed = packed[Block..];
            }

            y = y[Block..];
        }
    }

    // Two registers of rows and two columns at a time keep four sums in flight. At 512 bits one register is a block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply<T>(float* matrix, double* x, double* result)
        where T : unmanaged, ILanes<T>
    {
        foreach (int width in _widths)
        {
            for (int row = 0; row < Block; row += 2 * T.Count)
            {
                T even = default;
                T odd = default;
                T evenBelow = default;
                T oddBelow = default;
                float* column = matrix + row;
                nint j = 0;
                for (; j + 1 < width; j += 2, column += 2 * Block)
                {
                    T first = T.Splat(x[j]);
                    T second = T.Splat(x[j + 1]);
                    even = T.MulAdd(T.Widen(column), first, even);
                    odd = T.MulAdd(T.Widen(column + Block), second, odd);
                    if (T.Count < Block)
                    {
                        evenBelow = T.MulAdd(T.Widen(column + T.Count), first, evenBelow);
                        oddBelow = T.MulAdd(T.Widen(column + Block + T.Count), second, oddBelow);
                    }
                }

                if (j < width)
                {
                    even = T.MulAdd(T.Widen(column), T.Splat(x[j]), even);
                    if (T.Count < Block)
                    {
                        evenBelow = T.MulAdd(T.Widen(column + T.Count), T.Splat(x[j]), evenBelow);
                    }
                }

                T.Store(result + row, even + odd);
                if (T.Count < Block)
                {
                    T.Store(result + row + T.Count, evenBelow + oddBelow);
                }
            }

            matrix += Block * width;
            result += Block;
        }
    }
}
