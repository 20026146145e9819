using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Kinetic.Simd.Folding;

/// <summary>
/// The sums of a <see cref="FoldedSweep"/> in single precision, to about 2e-7 and in a third of the time. It serves
/// wherever Newton's method stops far short of round-off. It takes eight values of x at a time, through all of y and z.
/// </summary>
/// <remarks>x is put in and summed in doubles, so the conditioning along x, where shocks have theirs, costs no digits.</remarks>
internal sealed unsafe class SingleSweep
{
    public const int MostOrder = 6;

    private const int Lanes = 8;

    private readonly int _order;
    private readonly int _degree;
    private readonly AlignedBuffer _x;
    private readonly SingleAxis _y;
    private readonly SingleAxis _z;
    private readonly AlignedBuffer _terms; // [x, c, b]: the polynomial with x put in
    private readonly AlignedBuffer _column; // [x, y]
    private readonly AlignedBuffer _byPlane; // [x, b, z]: the field summed over y
    private readonly AlignedBuffer _halfByPlane; // and over the half-range of y
    private readonly AlignedBuffer _byPair; // [x, c, b]: either, summed over z
    private readonly AlignedBuffer _halfByPair;
    private readonly delegate* <SingleSweep, float, float, (int, int)> _evaluate;
    private double _centre;
    private double _inverse;

    public SingleSweep(GridAxis x, GridAxis y, GridAxis z, int order)
    {
        int nx = x.Nodes.Length;
        _order = order;
        _degree = (2 * order) + 1;

        // The padding repeats the last node, so that it is negligible when that is.
        _x = new AlignedBuffer(AlignedBuffer.Pad(nx));
        _x.Span.Fill(x.Nodes.Span[^1]);
        x.Nodes.Span.CopyTo(_x.Span);
        _y = new SingleAxis(y, _degree);
        _z = new SingleAxis(z, _degree);
        _terms = NewRegisters((order + 1) * (order + 1));
        _column = NewRegisters(y.Nodes.Length);
        _byPlane = NewRegisters((_degree + 1) * z.Nodes.Length);
        _halfByPlane = NewRegisters((_degree + 1) * z.Nodes.Length);
        _byPair = NewRegisters((_degree + 1) * (_degree + 1));
        _halfByPair = NewRegisters((_degree + 1) * (_degree + 1));
        _evaluate = order switch
        {
            2 => &Evaluate<N2>,
            3 => &Evaluate<N3>,
            4 => &Evaluate<N4>,
            5 => &Evaluate<N5>,
            6 => &Evaluate<N6>,
            _ => throw new ArgumentOutOfRangeException(nameof(order)),
        };
    }

    public Mirrors Mirrors => (_y.IsMirrored ? Mirrors.Y : 0) | (_z.IsMirrored ? Mirrors.Z : 0);

    /// <inheritdoc cref="FoldedSweep.SetFrame"/>
    public void SetFrame(ReadOnlySpan<double> centre, ReadOnlySpan<double> scale, Mirrors mirrors)
    {
        _centre = centre[0];
        _inverse = 1 / scale[0];
        _y.Set(centre[1], scale[1], (mirrors & Mirrors.Y) != 0);
        _z.Set(centre[2], scale[2], (mirrors & Mirrors.Z) != 0);
    }

    /// <summary>Sweeps exp(p).</summary>
    /// <param name="polynomial">[a, b, c]: those of p, in a cube.</param>
    /// <param name="floor">Values below 2 to this power, which is at least −100, count as anything from 0 up to that.</param>
    /// <param name="sums">Receives the sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumExp(AlignedBuffer polynomial, float floor, FoldedSums sums)
    {
        double* coefficients = polynomial.Pointer;
        for (int x = 0; x < _x.Length; x += Lanes)
        {
            Substitute(coefficients, x);
            SumOverY(floor, sums.HalfY is not null);

            // A half-range's sums start the whole ones.
            float* start = null;
            int first = 0;
            if (sums.HalfZ is not null)
            {
                SumOverZ(_byPlane, 0, _z.HalfCount, null, _halfByPair);
                WidenFlux(_halfByPair, _z, 0, 1, sums.HalfZ, x);
                start = (float*)_halfByPair.Pointer;
                first = _z.HalfCount;
            }

            SumOverZ(_byPlane, first, _z.Count, start, _byPair);
            Widen(_byPair, sums.Whole, x);
            if (sums.HalfY is not null)
            {
                SumOverZ(_halfByPlane, 0, _z.Count, null, _halfByPair);
                WidenFlux(_halfByPair, _y, 1, 0, sums.HalfY, x);
            }
        }
    }

    private static AlignedBuffer NewRegisters(int count) => new((long)count * Lanes / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats MulAdd(Floats a, Floats b, Floats c) => Vector256.MultiplyAddEstimate(a, b, c);

    // 2^x for |x| < 126, to 1e-7. Adding 1.5·2²³ rounds x to a whole number, and leaves that in the low bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Exp2(Floats x)
    {
        Floats bits = x + Vector256.Create(12582912f);
        Floats r = x - (bits - Vector256.Create(12582912f));
        Floats q = MulAdd(r, Vector256.Create(0.0013276472f), Vector256.Create(0.009675541f));
        q = MulAdd(q, r, Vector256.Create(0.05550713f));
        q = MulAdd(q, r, Vector256.Create(0.2402212f));
        q = MulAdd(q, r, Vector256.Create(0.69314694f));
        q = MulAdd(q, r, Vector256.Create(1.0000001f));
        return (q.AsInt32() + (bits.AsInt32() << 23)).AsSingle();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Horner(Floats* coefficients, int degree, Floats at)
    {
        Floats sum = coefficients[degree];
        while (--degree >= 0)
        {
            sum = MulAdd(sum, at, coefficients[degree]);
        }

        return sum;
    }

    /// <summary>Writes one column's values, and returns the range of y outside which they are below the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int From, int To) Evaluate<TOrder>(SingleSweep sweep, float zeta, float floor)
        where TOrder : ISize
    {
        int m = TOrder.Value;
        Floats* terms = (Floats*)sweep._terms.Pointer;
        Floats z = Vector256.Create(zeta);
        Floats c0 = Horner(terms, m, z);
        Floats c1 = Horner(terms + (m + 1), m - 1, z);
        Floats c2 = Horner(terms + (2 * (m + 1)), m - 2, z);
        Floats c3 = TOrder.Value >= 3 ? Horner(terms + (3 * (m + 1)), m - 3, z) : default;
        Floats c4 = TOrder.Value >= 4 ? Horner(terms + (4 * (m + 1)), m - 4, z) : default;
        Floats c5 = TOrder.Value >= 5 ? Horner(terms + (5 * (m + 1)), m - 5, z) : default;
        Floats c6 = TOrder.Value >= 6 ? terms[6 * (m + 1)] : default;
        Floats* column = (Floats*)sweep._column.Pointer;
        Floats least = Vector256.Create(floor);
        float* etas = sweep._y.Etas;
        nint to = sweep._y.Count;
        for (nint i = 0; i < to; i++)
        {
            Floats y = Vector256.Create(etas[i]);
            Floats p = TOrder.Value >= 6 ? MulAdd(c6, y, c5) : c5;
            p = TOrder.Value >= 5 ? MulAdd(p, y, c4) : c4;
            p = TOrder.Value >= 4 ? MulAdd(p, y, c3) : c3;
            p = TOrder.Value >= 3 ? MulAdd(p, y, c2) : c2;
            column[i] = MulAdd(MulAdd(p, y, c1), y, c0);
        }

        nint from = 0;
        while (from < to && Vector256.LessThanAll(column[from], least))
        {
            from++;
        }

        while (from < to && Vector256.LessThanAll(column[to - 1], least))
        {
            to--;
        }

        for (nint i = from; i < to; i++)
        {
            column[i] = Exp2(Vector256.MinNative(Vector256.MaxNative(column[i], least), Vector256.Create(60f)));
        }

        return ((int)from, (int)to);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(double* coefficients, int x)
    {
        int count = _order + 1;
        Floats* terms = (Floats*)_terms.Pointer;
        Vector256<double> lowXi = (Vector256.Load(_x.Pointer + x) - Vector256.Create(_centre)) * _inverse;
        Vector256<double> highXi = (Vector256.Load(_x.Pointer + x + 4) - Vector256.Create(_centre)) * _inverse;
        for (int b = 0; b < count; b++)
        {
            for (int c = 0; b + c < count; c++)
            {
                double* row = coefficients + (count * (b + (count * c)));
                Vector256<double> low = default;
                Vector256<double> high = default;
                for (int a = _order - b - c; a >= 0; a--)
                {
                    low = Vector256.MultiplyAddEstimate(low, lowXi, Vector256.Create(row[a]));
                    high = Vector256.MultiplyAddEstimate(high, highXi, Vector256.Create(row[a]));
                }

                terms[c + (count * b)] = Vector256.Narrow(low * Exponential.Log2E, high * Exponential.Log2E);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverY(float floor, bool hasHalf)
    {
        int powers = _degree + 1;
        float* column = (float*)_column.Pointer;
        SingleSums sums = new() { ValueStep = Lanes, SumStep = Lanes };
        for (int z = 0; z < _z.Count; z++)
        {
            (int from, int to) = _evaluate(this, _z.Etas[z], floor);
            sums.Start = null;
            if (hasHalf)
            {
                int end = Math.Clamp(_y.HalfCount, from, to);
                sums.Values = column + (from * Lanes);
                sums.Powers = _y.Powers + (from * SingleSums.MostPowers);
                sums.Count = end - from;
                sums.Sums = (float*)_halfByPlane.Pointer + (z * powers * Lanes);
                sums.Run(powers);
                sums.Start = sums.Sums;
                from = end;
            }

            sums.Values = column + (from * Lanes);
            sums.Powers = _y.Powers + (from * SingleSums.MostPowers);
            sums.Count = to - from;
            sums.Sums = (float*)_byPlane.Pointer + (z * powers * Lanes);
            sums.Run(powers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverZ(AlignedBuffer byPlane, int from, int to, float* start, AlignedBuffer byPair)
    {
        int row = (_degree + 1) * Lanes;
        SingleSums sums = new()
        {
            ValueStep = row,
            Count = to - from,
            Powers = _z.Powers + (from * SingleSums.MostPowers),
            SumStep = Lanes,
        };
        for (int b = 0; b <= _degree; b++)
        {
            sums.Values = (float*)byPlane.Pointer + (from * row) + (b * Lanes);
            sums.Start = start is null ? null : start + (b * row);
            sums.Sums = (float*)byPair.Pointer + (b * row);
            sums.Run(_degree + 1 - b);
        }
    }

    // The odd sums under a mirror are those of half the nodes. Those of them all are 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Widen(AlignedBuffer byPair, PairSums sums, int x)
    {
        int oddB = _y.IsMirrored ? 1 : 0;
        int oddC = _z.IsMirrored ? 1 : 0;
        double* destination = sums.At(0, 0) + x;
        nint width = sums.Width;
        for (int b = 0; b <= _degree; b++)
        {
            Floats* row = (Floats*)byPair.Pointer + (b * (_degree + 1));
            for (int c = 0, last = _degree - b; c <= last; c++, destination += width)
            {
                Floats sum = ((b & oddB) | (c & oddC)) == 0 ? row[c] : default;
                Vector256.WidenLower(sum).Store(destination);
                Vector256.WidenUpper(sum).Store(destination + 4);
            }
        }
    }

    // The node is centre + scale·η, so a flux is two sums, one of which has its power of that axis raised.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WidenFlux(AlignedBuffer byPair, SingleAxis along, int bRaise, int cRaise, PairSums sums, int x)
    {
        int oddB = _y.IsMirrored ? cRaise : 0;
        int oddC = _z.IsMirrored ? bRaise : 0;
        double share = along.IsMirrored ? 0.5 : 1;
        Floats centre = Vector256.Create((float)(share * along.Centre));
        Floats scale = Vector256.Create((float)(share * along.Scale));
        int raise = (bRaise * (_degree + 1)) + cRaise;
        double* destination = sums.At(0, 0) + x;
        nint width = sums.Width;
        for (int b = 0; b < _degree; b++)
        {
            Floats* row = (Floats*)byPair.Pointer + (b * (_degree + 1));
            for (int c = 0, end = _degree - b; c < end; c++, destination += width)
            {
                Floats sum = ((b & oddB) | (c & oddC)) == 0 ? MulAdd(centre, row[c], scale * row[c + raise]) : default;
                Vector256.WidenLower(sum).Store(destination);
                Vector256.WidenUpper(sum).Store(destination + 4);
            }
        }
    }
}
