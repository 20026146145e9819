namespace Kinetic.Simd.Registers;

/// <summary>A register of doubles, with the operations on their bits that exp and log are made of.</summary>
internal unsafe interface ILanes<T> : IRegister<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Whether <see cref="ScaleByTable"/> is a few instructions here. Otherwise it is never called.</summary>
    static virtual bool HasTable => false;

    /// <summary>2⁵² plus the biased exponent of a positive x.</summary>
    static abstract T ShiftOutExponent(T x);

    /// <summary>Loads as many floats as there are lanes.</summary>
    static abstract T Widen(float* source);

    static abstract double Sum(T value);

    /// <summary>Whether x &gt; limit in any lane. NaN is not above.</summary>
    static abstract bool AnyAbove(T x, T limit);

    /// <summary>Whether |x| &gt; limit in any lane. NaN is not beyond.</summary>
    static abstract bool AnyBeyond(T x, T limit);

    /// <summary>Limits x to [low, high]. NaN stays NaN.</summary>
    static abstract T Clamp(T x, T low, T high);

    /// <summary>Moves the low 12 bits of each lane into its sign and exponent.</summary>
    static abstract T ShiftIntoExponent(T bits);

    /// <summary>
    /// (1 + excess)·2^k, for k a multiple of 1/16 whose sixteenths are the low bits of <paramref name="bits"/>.
    /// </summary>
    static virtual T ScaleByTable(T excess, T k, T bits) => throw new NotSupportedException();
}
