using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Hankel;

/// <summary>
/// A Hessian's inverse as U·Uᵀ, with U = L⁻ᵀ packed in single precision. A Newton step is then two products, where
/// triangular solves would be one long chain. Column i of U has rows 0 to i, padded with zeros to whole registers.
/// </summary>
internal sealed unsafe class InverseFactor(int size)
{
    private const int Block = 8;

    private readonly int _stride = AlignedBuffer.Pad(size);
    private readonly AlignedBuffer _upper = new(AlignedBuffer.Pad(size) * size);

    /// <summary>The floats that U takes.</summary>
    public int Length { get; } = Enumerable.Range(1, size).Sum(AlignedBuffer.Pad);

    /// <summary>Writes U for a column-major Cholesky factor.</summary>
    /// <returns>√(Σ Hᵢᵢ·H⁻¹ᵢᵢ), by which the rounding of U and of the tables grows in a step.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Pack(ReadOnlySpan<double> lower, int stride, ReadOnlySpan<double> diagonal, Span<float> factor)
    {
        Invert(lower, stride);
        Vector256<double> growth = default;
        fixed (double* weights = diagonal[.._stride])
        fixed (float* start = factor[..Length])
        {
            float* packed = start;
            for (int i = 0; i < size; i++)
            {
                double* column = _upper.Pointer + (i * _stride);
                for (int row = 0; row <= i; row += Block, packed += Block)
                {
                    Vector256<double> first = Vector256.Load(column + row);
                    Vector256<double> second = Vector256.Load(column + row + 4);
                    growth +=
                        (first * first * Vector256.Load(weights + row))
                        + (second * second * Vector256.Load(weights + row + 4));
                    Singles.Narrow(first, second).Store(packed);
                }
            }
        }

        return Math.Sqrt(Vector256.Sum(growth));
    }

    /// <summary>Replaces a gradient, padded with zeros to whole registers, by its Newton step.</summary>
    /// <returns>The decrement.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Solve(ReadOnlySpan<float> factor, Span<float> gradient)
    {
        fixed (
            float* packed = factor[..Length],
                vector = gradient[.._stride]
        )
        {
            return Solve(packed, vector);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private double Solve(float* packed, float* vector)
    {
        int count = size;
        float* whitened = stackalloc float[_stride];
        *(Vector256<float>*)(whitened + _stride - Block) = default;
        float* column = packed;
        for (int i = 0; i < count; i++)
        {
            Vector256<float> sum = default;
            for (nint row = 0; row <= i; row += Block, column += Block)
            {
                sum = Vector256.MultiplyAddEstimate(Vector256.Load(column), Vector256.Load(vector + row), sum);
            }

            whitened[i] = Vector128.Sum(sum.GetLower() + sum.GetUpper());
        }

        Vector256<float> squares = default;
        for (int row = 0; row < count; row += Block)
        {
            Vector256<float> even = default;
            Vector256<float> odd = default;
            column = packed + row;
            for (int i = row; i < count; i += 2)
            {
                nint height = (i + Block) & -Block;
                even = Vector256.MultiplyAddEstimate(Vector256.Load(column), Vector256.Create(whitened[i]), even);
                if (i + 1 < count)
                {
                    odd = Vector256.MultiplyAddEstimate(
                        Vector256.Load(column + height),
                        Vector256.Create(whitened[i + 1]),
                        odd
                    );
                }

                column += 2 * height;
            }

            (even + odd).Store(vector + row);
            Vector256<float> part = Vector256.Load(whitened + row);
            squares += part * part;
            packed += Block * (row + Block);
        }

        return Vector256.Sum(squares);
    }

    // Column i of U is (eᵢ − Σ L[i, k]·column k)/L[i, i]. The earlier blocks' share is one product.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(ReadOnlySpan<double> lower, nint step)
    {
        double* upper = _upper.Pointer;
        nint stride = _stride;
        fixed (double* factor = lower)
        {
            for (int start = 0; start < size; start += Block)
            {
                int width = Math.Min(Block, size - start);
                double* block = upper + (start * stride);
                new MatrixProduct(
                    start + Block,
                    width,
                    start,
                    upper,
                    stride,
                    factor + start,
                    step,
                    1,
                    block,
                    stride
                ).Run(VectorWidth.Lanes);
                for (int j = 0; j < width; j++)
                {
                    double* column = block + (j * stride);
                    double* row = factor + start + j + (start * step);
                    double inverse = -1 / row[j * step];
                    column[start + j] = -1;
                    for (nint i = 0; i < start + Block; i += Block)
                    {
                        Vector256<double> first = Vector256.Load(column + i);
                        Vector256<double> second = Vector256.Load(column + i + 4);
                        for (int k = 0; k < j; k++)
                        {
                            Vector256<double> entry = Vector256.Create(row[k * step]);
                            first = Vector256.MultiplyAddEstimate(
                                Vector256.Load(block + (k * stride) + i),
                                entry,
                                first
                            );
                            second = Vector256.MultiplyAddEstimate(
                                Vector256.Load(block + (k * stride) + i + 4),
                                entry,
                                second
                            );
                        }

                        (first * inverse).Store(column + i);
                        (second * inverse).Store(column + i + 4);
                    }
                }
            }
        }
    }
}
