using System.Runtime.CompilerServices;

namespace Kinetic.Simd.Registers;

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
}
