using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Kinetic.Simd.Registers;

/// <summary>Between doubles and floats.</summary>
internal static unsafe class Conversion
{
    /// <summary>Turns doubles into floats or back, between registers with the same number of lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TTo Convert<TFrom, TTo>(TFrom value)
        where TFrom : unmanaged, IRegister<TFrom>
        where TTo : unmanaged, IRegister<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            return Unsafe.BitCast<TFrom, TTo>(value);
        }

        if (TTo.IsSingle)
        {
            return TTo.Load((double*)&value);
        }

        Unsafe.SkipInit(out TTo wide);
        TFrom.Store((double*)&wide, value);
        return wide;
    }

    /// <summary>Splits each of some doubles into the two floats that its bits hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Unpack(double* packed, double* first, double* second, int count)
    {
        int i = 0;
        for (; i + 4 <= count; i += 4)
        {
            Vector256<float> sorted = Vector256.Shuffle(
                Vector256.Load((float*)(packed + i)),
                Vector256.Create(0, 2, 4, 6, 1, 3, 5, 7)
            );
            Vector256.WidenLower(sorted).Store(first + i);
            Vector256.WidenUpper(sorted).Store(second + i);
        }

        for (; i < count; i++)
        {
            (first[i], second[i]) = (((float*)packed)[2 * i], ((float*)packed)[(2 * i) + 1]);
        }
    }

    /// <summary>The inverse. A value that no finite float holds becomes 0, so the packed doubles are finite too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(double* first, double* second, double* packed, int count)
    {
        int i = 0;
        for (; i + 4 <= count; i += 4)
        {
            Vector256<float> sorted = Vector256.Narrow(Vector256.Load(first + i), Vector256.Load(second + i));
            sorted &= Vector256.LessThan(Vector256.Abs(sorted), Vector256.Create(float.PositiveInfinity));
            Vector256.Shuffle(sorted, Vector256.Create(0, 4, 1, 5, 2, 6, 3, 7)).Store((float*)(packed + i));
        }

        for (; i < count; i++)
        {
            ((float*)packed)[2 * i] = float.IsFinite((float)first[i]) ? (float)first[i] : 0;
            ((float*)packed)[(2 * i) + 1] = float.IsFinite((float)second[i]) ? (float)second[i] : 0;
        }
    }
}
