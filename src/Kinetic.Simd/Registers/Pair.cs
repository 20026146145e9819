using System.Runtime.CompilerServices;

namespace Kinetic.Simd.Registers;

/// <summary>Two registers of doubles, which have as many lanes as one of floats.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Pair<T>(T low, T high) : IRegister<Pair<T>>
    where T : unmanaged, IRegister<T>
{
    private readonly T _low = low;
    private readonly T _high = high;

    public static int Count => 2 * T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> operator +(Pair<T> a, Pair<T> b) => new(a._low + b._low, a._high + b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> operator -(Pair<T> a, Pair<T> b) => new(a._low - b._low, a._high - b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> operator *(Pair<T> a, Pair<T> b) => new(a._low * b._low, a._high * b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> operator /(Pair<T> a, Pair<T> b) => new(a._low / b._low, a._high / b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Splat(double value) => new(T.Splat(value), T.Splat(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Pair<T> value)
    {
        T.Store(destination, value._low);
        T.Store(destination + T.Count, value._high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> MulAdd(Pair<T> a, Pair<T> b, Pair<T> c) =>
        new(T.MulAdd(a._low, b._low, c._low), T.MulAdd(a._high, b._high, c._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Max(Pair<T> a, Pair<T> b) => new(T.Max(a._low, b._low), T.Max(a._high, b._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> ZeroBelow(Pair<T> x, Pair<T> limit, Pair<T> value) =>
        new(T.ZeroBelow(x._low, limit._low, value._low), T.ZeroBelow(x._high, limit._high, value._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Sqrt(Pair<T> x) => new(T.Sqrt(x._low), T.Sqrt(x._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Log(Pair<T> x) => new(T.Log(x._low), T.Log(x._high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair<T> Exp2(Pair<T> x) => new(T.Exp2(x._low), T.Exp2(x._high));
}
