namespace Kinetic.Simd.Registers;

/// <summary>A register of doubles. Each kernel is written once against this and compiled for every width.</summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>Whether <see cref="ScaleByTable"/> is a few instructions here. Otherwise it is never called.</summary>
    static virtual bool HasTable => false;

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>The greater of each pair. With a NaN it is either.</summary>
    static abstract T Max(T a, T b);

    /// <summary>2⁵² plus the biased exponent of a positive x.</summary>
    static abstract T ShiftOutExponent(T x);

    static abstract T Splat(double value);

    static abstract T Load(double* source);

    /// <summary>Loads as many floats as there are lanes.</summary>
    static abstract T Widen(float* source);

    static abstract void Store(double* destination, T value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract T MulAdd(T a, T b, T c);

    static abstract double Sum(T value);

    /// <summary>Whether x &gt; limit in any lane. NaN is not above.</summary>
    static abstract bool AnyAbove(T x, T limit);

    /// <summary>Whether |x| &gt; limit in any lane. NaN is not beyond.</summary>
    static abstract bool AnyBeyond(T x, T limit);

    /// <summary>Limits x to [low, high]. NaN stays NaN.</summary>
    static abstract T Clamp(T x, T low, T high);

    /// <summary>0 where x &lt; limit, and <paramref name="value"/> elsewhere, NaN included.</summary>
    static abstract T ZeroBelow(T x, T limit, T value);

    /// <summary>Moves the low 12 bits of each lane into its sign and exponent.</summary>
    static abstract T ShiftIntoExponent(T bits);

    /// <summary>
    /// (1 + excess)·2^k, for k a multiple of 1/16 whose sixteenths are the low bits of <paramref name="bits"/>.
    /// </summary>
    static virtual T ScaleByTable(T excess, T k, T bits) => throw new NotSupportedException();
}
