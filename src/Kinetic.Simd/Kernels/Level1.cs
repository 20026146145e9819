using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Kernels;

/// <summary>The vector operations inside the factorisations, made to be inlined into their loops.</summary>
internal static unsafe class Level1<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Σ x·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* x, double* y, nint length)
    {
        T even = default,
            odd = default;
        nint i = 0;
        for (; i + (2 * T.Count) <= length; i += 2 * T.Count)
        {
            even = T.MulAdd(T.Load(x + i), T.Load(y + i), even);
            odd = T.MulAdd(T.Load(x + i + T.Count), T.Load(y + i + T.Count), odd);
        }

        if (i + T.Count <= length)
        {
            even = T.MulAdd(T.Load(x + i), T.Load(y + i), even);
            i += T.Count;
        }

        double sum = T.Sum(even + odd);
        for (; i < length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>y += factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, double* x, double* y, nint length)
    {
        T wide = T.Splat(factor);
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            T.Store(y + i, T.MulAdd(wide, T.Load(x + i), T.Load(y + i)));
        }

        for (; i < length; i++)
        {
            y[i] += factor * x[i];
        }
    }

    /// <summary>x *= factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, double* x, nint length)
    {
        T wide = T.Splat(factor);
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            T.Store(x + i, wide * T.Load(x + i));
        }

        for (; i < length; i++)
        {
            x[i] *= factor;
        }
    }

    /// <summary>(x, y) = (c·x − s·y, s·x + c·y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rotate(double c, double s, double* x, double* y, nint length)
    {
        T cosine = T.Splat(c);
        T sine = T.Splat(s);
        T minusSine = T.Splat(-s);
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            T first = T.Load(x + i);
            T second = T.Load(y + i);
            T.Store(x + i, T.MulAdd(cosine, first, minusSine * second));
            T.Store(y + i, T.MulAdd(sine, first, cosine * second));
        }

        for (; i < length; i++)
        {
            (x[i], y[i]) = ((c * x[i]) - (s * y[i]), (s * x[i]) + (c * y[i]));
        }
    }
}
