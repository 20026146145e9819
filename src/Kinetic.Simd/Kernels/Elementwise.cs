using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>A function of one or two registers, for <see cref="Elementwise"/> to drive.</summary>
internal interface IElementwise
{
    static virtual bool IsBinary => false;

    static abstract T Apply<T>(T x, T y)
        where T : unmanaged, ILanes<T>;
}

/// <summary>|x|.</summary>
internal readonly struct Magnitude : IElementwise
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T unused)
        where T : unmanaged, ILanes<T> => T.Clamp(x, default(T) - x, T.Splat(double.PositiveInfinity));
}

/// <summary>x·(1 + y).</summary>
internal readonly struct Growth : IElementwise
{
    public static bool IsBinary => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T>(T x, T y)
        where T : unmanaged, ILanes<T> => T.MulAdd(x, y, x);
}

/// <summary>The loop that applies a function along spans. The destination may be the first source.</summary>
internal static unsafe class Elementwise
{
    public static void Map<TFunction>(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> destination,
        int lanes
    )
        where TFunction : IElementwise
    {
        fixed (
            double* first = x,
                second = y,
                result = destination
        )
        {
            Map<TFunction>(first, second, result, x.Length, lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Map<TFunction>(double* x, double* y, double* destination, nint length, int lanes)
        where TFunction : IElementwise
    {
        switch (lanes)
        {
            case 8:
                Map<TFunction, Lanes512>(x, y, destination, length);
                break;
            case 4:
                Map<TFunction, Lanes256>(x, y, destination, length);
                break;
            case 2:
                Map<TFunction, Lanes128>(x, y, destination, length);
                break;
            default:
                Map<TFunction, Lanes64>(x, y, destination, length);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private static void Map<TFunction, T>(double* x, double* y, double* destination, nint length)
        where TFunction : IElementwise
        where T : unmanaged, ILanes<T>
    {
        nint whole = length & -T.Count;
        for (nint i = 0; i < whole; i += T.Count)
        {
            T.Store(destination + i, TFunction.Apply(T.Load(x + i), TFunction.IsBinary ? T.Load(y + i) : default));
        }

        if (whole < length)
        {
            MapTail<TFunction, T>(x + whole, y + whole, destination + whole, length - whole);
        }
    }

    // The tail goes through a padded register, so that it rounds exactly as the body does.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MapTail<TFunction, T>(double* x, double* y, double* destination, nint length)
        where TFunction : IElementwise
        where T : unmanaged, ILanes<T>
    {
        T first = default;
        T second = default;
        for (nint i = 0; i < length; i++)
        {
            ((double*)&first)[i] = x[i];
            ((double*)&second)[i] = TFunction.IsBinary ? y[i] : 0;
        }

        Map<TFunction, T>((double*)&first, (double*)&second, (double*)&first, T.Count);
        for (nint i = 0; i < length; i++)
        {
            destination[i] = ((double*)&first)[i];
        }
    }
}
