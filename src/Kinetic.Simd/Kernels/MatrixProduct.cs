using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>
/// C = A·B or C += sign·A·B, straight from memory with no packing: the kernel under every sweep and factorisation.
/// A and C are column-major, and their rows go in the lanes, so there is never a horizontal sum.
/// B has a step for each index, so it may be transposed. Nothing outside the matrices is read or written.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct MatrixProduct(
    int rows,
    int columns,
    int depth,
    double* left,
    nint leftStep,
    double* right,
    nint rightDepthStep,
    nint rightColumnStep,
    double* result,
    nint resultStep,
    double sign = 0
)
{
    public int Rows = rows;
    public int Columns = columns;
    public int Depth = depth;
    public double* A = left;
    public double* B = right;
    public double* C = result;
    public nint AStep = leftStep;
    public nint BDepthStep = rightDepthStep;
    public nint BColumnStep = rightColumnStep;
    public nint CStep = resultStep;

    /// <summary>0 overwrites C; 1 and −1 add the product to it with that sign.</summary>
    public double Sign = sign;

    /// <summary>
    /// If not null, as many values as A has are prefetched from here, in order and at the pace of the work.
    /// Tiles cross A with a long step, which the hardware's own prefetcher cannot follow from main memory.
    /// </summary>
    public double* Upcoming;

    /// <summary>C = A·B, where A and C have no gap between their columns, and B has these steps along its two indices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of(
        int rows,
        int columns,
        int depth,
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        (int Depth, int Column) steps,
        Span<double> result
    )
    {
        fixed (
            double* a = left[..(rows * depth)],
                b = right,
                c = result[..(rows * columns)]
        )
        {
            new MatrixProduct(rows, columns, depth, a, rows, b, steps.Depth, steps.Column, c, rows).Run(
                VectorWidth.Lanes
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Run(int lanes)
    {
        if (lanes >= 8 && Rows >= 8)
        {
            Run<Lanes512>();
        }
        else if (lanes >= 4 && Rows >= 4)
        {
            Run<Lanes256>();
        }
        else if (lanes >= 2 && Rows >= 2)
        {
            Run<Lanes128>();
        }
        else
        {
            Run<Lanes64>();
        }
    }

    // Halving the last two pieces keeps enough sums in flight to hide the latency of a multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextPiece(int remaining, int most) =>
        remaining <= most ? remaining
        : remaining < 2 * most ? (remaining + 1) >> 1
        : most;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        if (Upcoming is null)
        {
            Run<T, Cached>();
        }
        else
        {
            Run<T, Streamed>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Run<T, TSource>()
        where T : unmanaged, ILanes<T>
    {
        nint row = 0;
        for (int remaining = (Rows + T.Count - 1) / T.Count; remaining > 0; )
        {
            int vectors = NextPiece(remaining, 3);

            // A ragged last vector steps back over its neighbour. Both are in one tile and store the same values there.
            nint last = Math.Min((vectors - 1) * T.Count, Rows - T.Count - row);
            switch (vectors)
            {
                case 3:
                    Strip<T, TSource, N3>(row, last);
                    break;
                case 2:
                    Strip<T, TSource, N2>(row, last);
                    break;
                default:
                    Strip<T, TSource, N1>(row, last);
                    break;
            }

            row += vectors * T.Count;
            remaining -= vectors;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Strip<T, TSource, TVectors>(nint row, nint last)
        where T : unmanaged, ILanes<T>
        where TVectors : ISize
    {
        // AVX-512 has 32 registers; the narrower sets may have only 16.
        int most =
            T.Count == 8 || TVectors.Value == 1 ? 8
            : TVectors.Value == 2 ? 6
            : 4;
        for (int column = 0; column < Columns; )
        {
            int width = NextPiece(Columns - column, most);
            double* a = A + row;
            double* b = B + (column * BColumnStep);
            double* c = C + row + (column * CStep);
            switch (width)
            {
                case 8:
                    Tile<T, TSource, TVectors, N8>(a, b, c, last);
                    break;
                case 7:
                    Tile<T, TSource, TVectors, N7>(a, b, c, last);
                    break;
                case 6:
                    Tile<T, TSource, TVectors, N6>(a, b, c, last);
                    break;
                case 5:
                    Tile<T, TSource, TVectors, N5>(a, b, c, last);
                    break;
                case 4:
                    Tile<T, TSource, TVectors, N4>(a, b, c, last);
                    break;
                case 3:
                    Tile<T, TSource, TVectors, N3>(a, b, c, last);
                    break;
                case 2:
                    Tile<T, TSource, TVectors, N2>(a, b, c, last);
                    break;
                default:
                    Tile<T, TSource, TVectors, N1>(a, b, c, last);
                    break;
            }

            column += width;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Tile<T, TSource, TVectors, TWidth>(double* a, double* b, double* c, nint last)
        where T : unmanaged, ILanes<T>
        where TVectors : ISize
        where TWidth : ISize
    {
        Column<T, TVectors> c0 = default;
        Column<T, TVectors> c1 = default;
        Column<T, TVectors> c2 = default;
        Column<T, TVectors> c3 = default;
        Column<T, TVectors> c4 = default;
        Column<T, TVectors> c5 = default;
        Column<T, TVectors> c6 = default;
        Column<T, TVectors> c7 = default;
        nint aStep = AStep;
        nint bDepthStep = BDepthStep;
        nint step = BColumnStep;
        nint step3 = 3 * step;
        double* upcoming = typeof(TSource) == typeof(Streamed) ? Upcoming + ((a - A) * Depth) : null;
        for (int k = Depth; k > 0; k--, a += aStep, b += bDepthStep)
        {
            if (Sse.IsSupported && typeof(TSource) == typeof(Streamed))
            {
                Sse.Prefetch1(upcoming);
                if (TVectors.Value * T.Count > 8)
                {
                    Sse.Prefetch1(upcoming + 8);
                }

                if (TVectors.Value * T.Count > 16)
                {
                    Sse.Prefetch1(upcoming + 16);
                }

                upcoming += TVectors.Value * T.Count;
            }

            Column<T, TVectors> x = new(a, last);
            double* upper = b + (4 * step);
            c0.Add(x, b);
            if (TWidth.Value > 1)
            {
                c1.Add(x, b + step);
            }

            if (TWidth.Value > 2)
            {
                c2.Add(x, b + (2 * step));
            }

            if (TWidth.Value > 3)
            {
                c3.Add(x, b + step3);
            }

            if (TWidth.Value > 4)
            {
                c4.Add(x, upper);
            }

            if (TWidth.Value > 5)
            {
                c5.Add(x, upper + step);
            }

            if (TWidth.Value > 6)
            {
                c6.Add(x, upper + (2 * step));
            }

            if (TWidth.Value > 7)
            {
                c7.Add(x, upper + step3);
            }
        }

        double factor = Sign;
        step = CStep;
        c0.Store(c, last, factor);
        if (TWidth.Value > 1)
        {
            c1.Store(c += step, last, factor);
        }

        if (TWidth.Value > 2)
        {
            c2.Store(c += step, last, factor);
        }

        if (TWidth.Value > 3)
        {
            c3.Store(c += step, last, factor);
        }

        if (TWidth.Value > 4)
        {
            c4.Store(c += step, last, factor);
        }

        if (TWidth.Value > 5)
        {
            c5.Store(c += step, last, factor);
        }

        if (TWidth.Value > 6)
        {
            c6.Store(c += step, last, factor);
        }

        if (TWidth.Value > 7)
        {
            c7.Store(c + step, last, factor);
        }
    }

    /// <summary>Up to three registers down one column.</summary>
    private struct Column<T, TVectors>
        where T : unmanaged, ILanes<T>
        where TVectors : ISize
    {
        private T _first;
        private T _middle;
        private T _last;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Column(double* source, nint last)
        {
            if (TVectors.Value > 1)
            {
                _first = T.Load(source);
            }

            if (TVectors.Value > 2)
            {
                _middle = T.Load(source + T.Count);
            }

            _last = T.Load(source + last);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Column<T, TVectors> x, double* factor) => Add(x, T.Splat(*factor));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double* destination, nint last, double sign)
        {
            if (sign == 0)
            {
                Store(destination, last);
            }
            else
            {
                Column<T, TVectors> sum = new(destination, last);
                sum.Add(this, T.Splat(sign));
                sum.Store(destination, last);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(in Column<T, TVectors> x, T factor)
        {
            if (TVectors.Value > 1)
            {
                _first = T.MulAdd(x._first, factor, _first);
            }

            if (TVectors.Value > 2)
            {
                _middle = T.MulAdd(x._middle, factor, _middle);
            }

            _last = T.MulAdd(x._last, factor, _last);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Store(double* destination, nint last)
        {
            if (TVectors.Value > 1)
            {
                T.Store(destination, _first);
            }

            if (TVectors.Value > 2)
            {
                T.Store(destination + T.Count, _middle);
            }

            T.Store(destination + last, _last);
        }
    }

    // Whether to prefetch is a type, which keeps its test out of the innermost loop.
    private readonly struct Cached;

    private readonly struct Streamed;
}
