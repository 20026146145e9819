namespace Kinetic.Simd.Registers;

/// <summary>A register of doubles or floats. A kernel is written once against this, and compiled for every width.</summary>
internal unsafe interface IRegister<T>
    where T : unmanaged, IRegister<T>
{
    static abstract int Count { get; }

    static virtual bool IsSingle => false;

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Splat(double value);

    /// <summary>Loads as many doubles as there are lanes.</summary>
    static abstract T Load(double* source);

    static abstract void Store(double* destination, T value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract T MulAdd(T a, T b, T c);

    /// <summary>The greater of each pair. With a NaN it is either.</summary>
    static abstract T Max(T a, T b);

    /// <summary>0 where x &lt; limit, and <paramref name="value"/> elsewhere, NaN included.</summary>
    static abstract T ZeroBelow(T x, T limit, T value);

    static abstract T Sqrt(T x);

    static abstract T Log(T x);

    /// <summary>2^x, but never so small that its products are subnormal, which is slow. A huge x gives +∞ or NaN.</summary>
    static abstract T Exp2(T x);
}
