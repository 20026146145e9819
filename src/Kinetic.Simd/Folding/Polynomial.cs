using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Folding;

/// <summary>A polynomial in η for each lane, held in registers, as Even(η²) + η·Odd(η²).</summary>
internal readonly unsafe struct Polynomial<T, TOrder>
    where T : unmanaged, ILanes<T>
    where TOrder : ISize
{
    private readonly T _c0;
    private readonly T _c1;
    private readonly T _c2;
    private readonly T _c3;
    private readonly T _c4;
    private readonly T _c5;
    private readonly T _c6;
    private readonly T _c7;
    private readonly T _c8;
    private readonly T _c9;
    private readonly T _c10;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Polynomial(double* terms, nint step)
    {
        _c0 = T.Load(terms);
        _c1 = T.Load(terms + step);
        _c2 = T.Load(terms + (2 * step));
        _c3 = TOrder.Value >= 3 ? T.Load(terms + (3 * step)) : default;
        _c4 = TOrder.Value >= 4 ? T.Load(terms + (4 * step)) : default;
        _c5 = TOrder.Value >= 5 ? T.Load(terms + (5 * step)) : default;
        _c6 = TOrder.Value >= 6 ? T.Load(terms + (6 * step)) : default;
        _c7 = TOrder.Value >= 7 ? T.Load(terms + (7 * step)) : default;
        _c8 = TOrder.Value >= 8 ? T.Load(terms + (8 * step)) : default;
        _c9 = TOrder.Value >= 9 ? T.Load(terms + (9 * step)) : default;
        _c10 = TOrder.Value >= 10 ? T.Load(terms + (10 * step)) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Even(T square)
    {
        T sum = TOrder.Value >= 10 ? T.MulAdd(_c10, square, _c8) : _c8;
        sum = TOrder.Value >= 8 ? T.MulAdd(sum, square, _c6) : _c6;
        sum = TOrder.Value >= 6 ? T.MulAdd(sum, square, _c4) : _c4;
        sum = TOrder.Value >= 4 ? T.MulAdd(sum, square, _c2) : _c2;
        return T.MulAdd(sum, square, _c0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Odd(T square)
    {
        T sum = TOrder.Value >= 9 ? T.MulAdd(_c9, square, _c7) : _c7;
        sum = TOrder.Value >= 7 ? T.MulAdd(sum, square, _c5) : _c5;
        sum = TOrder.Value >= 5 ? T.MulAdd(sum, square, _c3) : _c3;
        return TOrder.Value >= 3 ? T.MulAdd(sum, square, _c1) : _c1;
    }
}
