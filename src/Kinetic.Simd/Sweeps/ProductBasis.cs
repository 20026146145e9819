using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// The products X_a(x)·Y_b(y)·Z_c(z) whose degrees add up to at most a limit, and a field's sum against each.
/// </summary>
internal sealed class ProductBasis
{
    private readonly int[] _firstPair;

    public ProductBasis(AxisBasis x, AxisBasis y, AxisBasis z, int degree)
    {
        X = x;
        Y = y;
        Z = z;
        _firstPair = new int[y.Count + 1];
        for (int b = 0; b < y.Count; b++)
        {
            _firstPair[b + 1] = _firstPair[b] + z.CountUpTo(degree - y.DegreeOf(b));
        }

        // The spare line is for kernels that read whole registers from any sum.
        Sums = new AlignedBuffer((x.Stride * Pairs) + 8);
        ByX = new AlignedBuffer((long)x.Nodes * Pairs, cleared: false);
    }

    public AxisBasis X { get; }

    public AxisBasis Y { get; }

    public AxisBasis Z { get; }

    /// <summary>The number of (b, c) within the limit.</summary>
    public int Pairs => _firstPair[^1];

    /// <summary>The field's sums, placed by <see cref="IndexOf"/>.</summary>
    public AlignedBuffer Sums { get; }

    /// <summary>[x, (b, c)]: the field summed over y and z alone.</summary>
    public AlignedBuffer ByX { get; }

    public AxisBasis this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    /// <summary>A basis with one function of each degree on each axis.</summary>
    public static ProductBasis OfDegree(int nx, int ny, int nz, int degree) =>
        new(AxisBasis.OfDegree(nx, degree), AxisBasis.OfDegree(ny, degree), AxisBasis.OfDegree(nz, degree), degree);

    public int FirstPair(int b) => _firstPair[b];

    /// <summary>Where the sum against functions a, b and c is. Neighbouring a are adjacent.</summary>
    public int IndexOf(int a, int b, int c) => ((_firstPair[b] + c) * X.Stride) + a;

    /// <summary>Copies the sums at the given positions.</summary>
    public void Gather(int[] positions, Span<double> destination) =>
        ShortVector.Gather(Sums.Span, positions, destination);

    /// <summary>Sums the field of a basis that has the same functions of y and z, with no pass over the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void SumOverX(ProductBasis field, int nx, int lanes) =>
        new MatrixProduct(
            X.Stride,
            Pairs,
            nx,
            X.Values.Pointer,
            X.Stride,
            field.ByX.Pointer,
            1,
            nx,
            Sums.Pointer,
            X.Stride
        ).Run(lanes);

    /// <summary>The same for a field on one plane of z, from its sums over y. Each function of z is then only a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void SumOnePlane(double* byY, int nx, int lanes)
    {
        int stride = X.Stride;
        double* sums = Sums.Pointer;
        new MatrixProduct(stride, Y.Count, nx, X.Values.Pointer, stride, byY, 1, nx, sums, stride).Run(lanes);

        // They spread out in place, so the last goes first.
        for (int b = Y.Count - 1; b >= 0; b--)
        {
            for (int pair = _firstPair[b + 1] - 1; pair >= _firstPair[b]; pair--)
            {
                Lanes128 factor = Lanes128.Splat(Z[0, pair - _firstPair[b]]);
                for (int a = 0; a < stride; a += Lanes128.Count)
                {
                    Lanes128.Store(sums + (pair * stride) + a, factor * Lanes128.Load(sums + (b * stride) + a));
                }
            }
        }
    }
}
