using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Simd.Folding;

/// <summary>
/// A field summed over y and z against y^b·z^c up to a total degree, at each x. The last sum, over x, is left open.
/// </summary>
internal sealed unsafe class PairSums
{
    private readonly int _nx;
    private readonly AlignedBuffer _values;

    public PairSums(int nx, int degree)
    {
        _nx = nx;
        Degree = degree;
        Width = AlignedBuffer.Pad(nx);
        _values = new AlignedBuffer((long)Width * IndexOf(degree + 1, 0));
    }

    public int Degree { get; }

    /// <summary>The padded length of x. Neighbouring c are this far apart.</summary>
    public int Width { get; }

    public int Pairs => IndexOf(Degree + 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int b, int c) => (b * ((2 * Degree) + 3 - b) / 2) + c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> RowOf(int b, int c) => new(At(b, c), _nx);

    public double* At(int b, int c) => _values.Pointer + ((nint)IndexOf(b, c) * Width);

    /// <summary>
    /// Finishes the sums of some pairs in a row. Those of one pair are x.Stride apart from the next's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SumOverX(int b, int pairs, AxisBasis x, AlignedBuffer sums) =>
        new MatrixProduct(
            x.Stride,
            pairs,
            _nx,
            x.Values.Pointer,
            x.Stride,
            At(b, 0),
            1,
            Width,
            sums.Pointer,
            x.Stride
        ).Run(VectorWidth.Lanes);

    /// <summary>Finishes the sums against a basis of powers, up to its total degree.</summary>
    /// <param name="basis">Receives the sums.</param>
    /// <param name="x">The powers of x at the nodes that are summed, with the stride of the basis's.</param>
    /// <param name="mirrors">The axes in which the field is even.</param>
    /// <param name="nodes">The range of x to sum.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumOverX(ProductBasis basis, AxisBasis x, Mirrors mirrors, Range nodes)
    {
        (int first, int count) = nodes.GetOffsetAndLength(_nx);
        int stride = basis.X.Stride;
        double* powers = x.Values.Pointer;
        for (int b = 0; b < basis.Y.Count; b++)
        {
            int pairs = basis.Y.Count - b;
            double* sums = basis.Sums.Pointer + basis.IndexOf(0, b, 0);
            if ((mirrors & Mirrors.Y) != 0 && b % 2 == 1)
            {
                new Span<double>(sums, pairs * stride).Clear();
                continue;
            }

            int rows = (pairs + 3) & -4;
            new MatrixProduct(rows, pairs, count, powers, stride, At(b, 0) + first, 1, Width, sums, stride).Run(
                VectorWidth.Lanes
            );
        }
    }

    /// <summary>Takes the sums of a field up to a degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyFrom(PairSums field, int degree)
    {
        for (int b = 0; b <= degree; b++)
        {
            int length = (degree + 1 - b) * Width;
            new Span<double>(field.At(b, 0), length).CopyTo(new Span<double>(At(b, 0), length));
        }
    }

    /// <summary>Adds the sums, up to a degree, of a field times a polynomial.</summary>
    /// <param name="field">Its degree is at least the sum of the other two.</param>
    /// <param name="degree">The highest b + c to change.</param>
    /// <param name="polynomial">[x, b, c]: the polynomial with x put in.</param>
    /// <param name="order">The polynomial's degree.</param>
    /// <param name="mirrors">The axes in which both are even.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(PairSums field, int degree, AlignedBuffer polynomial, int order, Mirrors mirrors)
    {
        double* terms = polynomial.Pointer;
        int bStep = (mirrors & Mirrors.Y) != 0 ? 2 : 1;
        int cStep = (mirrors & Mirrors.Z) != 0 ? 2 : 1;
        nint width = Width;
        nint termStep = cStep * width * (order + 1);
        for (int b = 0; b <= degree; b += bStep)
        {
            for (int c = 0; b + c <= degree; c += cStep)
            {
                for (nint x = 0; x < width; x += 8)
                {
                    // Summed apart from the far larger field, the terms keep their digits.
                    Vector512<double> sum = default;
                    for (int j = 0; j <= order; j += bStep)
                    {
                        double* source = field.At(b + j, c) + x;
                        double* term = terms + x + (j * width);
                        Vector512<double> part = default;
                        for (int k = j; k <= order; k += cStep)
                        {
                            part = Vector512.MultiplyAddEstimate(Vector512.Load(source), Vector512.Load(term), part);
                            source += cStep * width;
                            term += termStep;
                        }

                        sum += part;
                    }

                    (Vector512.Load(At(b, c) + x) + sum).Store(At(b, c) + x);
                }
            }
        }
    }

    /// <summary>
    /// Turns the sums up to a degree into those against (y + yShift)^b·(z + zShift)^c, by Pascal's triangle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift(int degree, double yShift, double zShift)
    {
        for (int pass = 1; pass <= degree && yShift != 0; pass++)
        {
            for (int b = degree; b >= pass; b--)
            {
                AddScaled(yShift, At(b - 1, 0), At(b, 0), degree + 1 - b);
            }
        }

        for (int pass = 1; pass <= degree && zShift != 0; pass++)
        {
            for (int b = 0; b + pass <= degree; b++)
            {
                AddScaled(zShift, At(b, pass - 1), At(b, pass), degree + 1 - b - pass);
            }
        }
    }

    // It runs backward, so that the source may be the destination's own earlier pairs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddScaled(double factor, double* source, double* destination, int pairs)
    {
        Vector512<double> wide = Vector512.Create(factor);
        for (nint i = ((nint)pairs * Width) - 8; i >= 0; i -= 8)
        {
            Vector512
                .MultiplyAddEstimate(wide, Vector512.Load(source + i), Vector512.Load(destination + i))
                .Store(destination + i);
        }
    }
}
