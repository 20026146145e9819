using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>
/// The core of exp: the exponent is split as k·ln 2 + r, and exp(r) − 1 is a polynomial.
/// With a table k is a multiple of 1/16 and degree 6 is enough; without, k is whole and the degree is 11.
/// Both are Chebyshev fits, within 3e-17 of exp(r) on their intervals.
/// </summary>
internal static class Exponential
{
    public const double Log2E = 1.4426950408889634;
    public const double Ln2 = 0.6931471805599453;

    /// <summary>The least exponents of <see cref="IRegister{T}.Exp2"/>.</summary>
    public const double DoubleFloor = -500;
    public const double SingleFloor = -70;

    // Adding 1.5·2^52 rounds to a whole number and leaves that number in the low bits.
    private const double WholeRounder = 6755399441055744.0;
    private const double ExponentBias = 1023;

    /// <summary>
    /// Added to a number, rounds it to a valid k. Without a table it also leaves the biased exponent of 2^k in the low
    /// bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Rounder<T>()
        where T : unmanaged, ILanes<T> => T.Splat(T.HasTable ? WholeRounder / 16 : WholeRounder + ExponentBias);

    /// <summary>2^x for an x from −1022 to 1024.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp2<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T bits = x + Rounder<T>();
        T k = bits - Rounder<T>();
        return Assemble(x - k, Ln2, k, bits);
    }

    /// <summary>For floats: 2^(x − k) to 2e-7, with k the nearest whole number. The low bits get the biased exponent of 2^k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SingleFraction<T>(T x, out T bits)
        where T : unmanaged, IRegister<T>
    {
        const double SingleRounder = 12582912 + 127;
        bits = x + T.Splat(SingleRounder);
        T r = x - (bits - T.Splat(SingleRounder));
        T q = T.MulAdd(r, T.Splat(0.00133908634), T.Splat(0.00967603192));
        q = T.MulAdd(q, r, T.Splat(0.0555035711));
        q = T.MulAdd(q, r, T.Splat(0.240221075));
        q = T.MulAdd(q, r, T.Splat(0.693147188));
        return T.MulAdd(q, r, T.Splat(1.00000008));
    }

    /// <summary>
    /// exp(s·r)·2^k for a reduced s·r, where <paramref name="bits"/> is k plus the rounder. The constant
    /// <paramref name="s"/> folds into the coefficients. Without a table k runs from −1022 to 1023, and 1024 gives +∞.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Assemble<T>(T r, double s, T k, T bits)
        where T : unmanaged, ILanes<T>
    {
        double s2 = s * s;
        double s4 = s2 * s2;
        double s6 = s4 * s2;
        double s8 = s4 * s4;
        T q;
        if (T.HasTable)
        {
            q = T.MulAdd(r, T.Splat(0.0013889034377693012 * s6), T.Splat(0.008333449724528355 * s4 * s));
            q = T.MulAdd(q, r, T.Splat(0.041666666664959766 * s4));
            q = T.MulAdd(q, r, T.Splat(0.16666666665301144 * s2 * s));
            q = T.MulAdd(q, r, T.Splat(0.5 * s2));
        }
        else
        {
            // Estrin's scheme: Horner's would be one chain too long for the processor to overlap with its neighbours.
            T r2 = r * r;
            T r4 = r2 * r2;
            T q2 = T.MulAdd(T.Splat(0.16666666666666669 * s2 * s), r, T.Splat(0.5000000000000001 * s2));
            T q4 = T.MulAdd(T.Splat(0.008333333333330062 * s4 * s), r, T.Splat(0.04166666666662413 * s4));
            T q6 = T.MulAdd(T.Splat(0.00019841269863053618 * s6 * s), r, T.Splat(0.0013888888917213717 * s6));
            T q8 = T.MulAdd(T.Splat(2.7557268459997064e-06 * s8 * s), r, T.Splat(2.4801521295954376e-05 * s8));
            T q10 = T.MulAdd(
                T.Splat(2.510038549551032e-08 * s8 * s2 * s),
                r,
                T.Splat(2.7620088445409746e-07 * s8 * s2)
            );
            q = T.MulAdd(T.MulAdd(q10, r4, T.MulAdd(q8, r2, q6)), r4, T.MulAdd(q4, r2, q2));
        }

        q = T.MulAdd(q, r, T.Splat(s));
        return T.HasTable ? T.ScaleByTable(q * r, k, bits) : T.MulAdd(q, r, T.Splat(1)) * T.ShiftIntoExponent(bits);
    }
}

/// <summary>exp(x) over the whole range of doubles.</summary>
internal readonly struct NaturalExp : IElementwise
{
    // ln 2 in two parts. The first has 32 bits, so its product with k is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // Within this, 2^k is a normal number.
    private const double Ordinary = 708;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T unused)
        where T : unmanaged, ILanes<T>
    {
        if (T.HasTable || !T.AnyBeyond(x, T.Splat(Ordinary)))
        {
            T r = Reduce(T.HasTable ? Limit(x) : x, out T k, out T bits);
            return Exponential.Assemble(r, 1, k, bits);
        }

        return NearTheEdge(x);
    }

    // 2^k alone may overflow or be subnormal, so it is applied in halves. Ordinary lanes come out as they do above.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T NearTheEdge<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T r = Reduce(Limit(x), out T k, out T bits);
        T half = T.MulAdd(k, T.Splat(0.5), Exponential.Rounder<T>());
        return Exponential.Assemble(r, 1, k, half) * T.ShiftIntoExponent(bits - half + Exponential.Rounder<T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Limit<T>(T x)
        where T : unmanaged, ILanes<T> => T.Clamp(x, T.Splat(-746), T.Splat(710));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Reduce<T>(T x, out T k, out T bits)
        where T : unmanaged, ILanes<T>
    {
        bits = T.MulAdd(x, T.Splat(Exponential.Log2E), Exponential.Rounder<T>());
        k = bits - Exponential.Rounder<T>();
        return T.MulAdd(k, T.Splat(-Ln2Low), T.MulAdd(k, T.Splat(-Ln2High), x));
    }
}

/// <summary>
/// 2^x for the sweeps, which fold log₂ e into their polynomial and so need no argument reduction.
/// Results below 2^−900 are 0: they carry no mass, and their products would be subnormal, which is slow.
/// </summary>
internal readonly struct FlushedExp2 : IElementwise
{
    private const double Smallest = -900;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T unused)
        where T : unmanaged, ILanes<T>
    {
        T limited = T.Clamp(x, T.Splat(Smallest), T.Splat(1024));
        return T.ZeroBelow(x, T.Splat(Smallest), Exponential.Exp2(limited));
    }
}

/// <summary>2^max(x, floor), for a floor of at least −1022: the cheapest form. A huge x gives +∞ or NaN.</summary>
internal readonly struct FlooredExp2 : IElementwise
{
    public static bool IsBinary => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T floor)
        where T : unmanaged, ILanes<T>
    {
        T limited = T.HasTable ? T.Max(x, floor) : T.Clamp(x, floor, T.Splat(1024));
        return Exponential.Exp2(limited);
    }
}

/// <summary>2^x · exp(offset), with the whole exponent in one sum so that neither factor underflows alone.</summary>
internal readonly struct OffsetExp2 : IElementwise
{
    public static bool IsBinary => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T offset)
        where T : unmanaged, ILanes<T> => FlushedExp2.Apply(T.MulAdd(offset, T.Splat(Exponential.Log2E), x), x);
}

/// <summary>g·exp(sign(g)·p), with the exponent held within ±600 so that a zero stays zero.</summary>
internal readonly struct SignedGrowth : IElementwise
{
    private const double Limit = 600;

    public static bool IsBinary => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T p, T g)
        where T : unmanaged, ILanes<T>
    {
        T ifPositive = T.ZeroBelow(g, default, p);
        T exponent = T.Clamp(ifPositive + ifPositive - p, T.Splat(-Limit), T.Splat(Limit));
        return g * Exponential.Exp2(exponent * T.Splat(Exponential.Log2E));
    }
}
