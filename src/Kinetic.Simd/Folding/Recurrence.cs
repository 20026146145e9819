using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Folding;

/// <summary>
/// 2^p along evenly spaced nodes with no exp: the top difference of p is constant, so with rₖ = 2^(δᵏp) a step is rₖ ←
/// rₖ·rₖ₊₁. The even and the odd differences leapfrog each other, which lets the two directions from a node share their
/// start.
/// </summary>
/// <remarks>It makes a Newton step 1.1 to 1.2 times as fast on 40³ nodes at order 6, and over twice on 128³ at order 2.</remarks>
internal static unsafe class Recurrence
{
    /// <summary>
    /// Lists every shell of one column, as <see cref="PlaneKernel"/> does by exp. Returns the end of the list.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double* List<T, TField, TOrder>(in PlaneKernel kernel, nint x)
        where T : unmanaged, ILanes<T>
        where TOrder : ISize
    {
        double* factors = kernel.Factors + x;
        nint width = kernel.Width;
        Factor<T> r0 = new(factors);
        Factor<T> r1 = new(factors + width);
        Factor<T> r2 = new(factors + (2 * width));
        Factor<T> r3 = default;
        Factor<T> r4 = default;
        Factor<T> r5 = default;
        Factor<T> r6 = default;
        Factor<T> r7 = default;
        Factor<T> r8 = default;
        Factor<T> r9 = default;
        Factor<T> r10 = default;
        r1.Back = r2.On / r1.On;
        if (TOrder.Value >= 3)
        {
            Load(factors + (3 * width), width, TOrder.Value >= 4, out r3, out r4);
        }

        if (TOrder.Value >= 5)
        {
            Load(factors + (5 * width), width, TOrder.Value >= 6, out r5, out r6);
        }

        if (TOrder.Value >= 7)
        {
            Load(factors + (7 * width), width, TOrder.Value >= 8, out r7, out r8);
        }

        if (TOrder.Value >= 9)
        {
            Load(factors + (9 * width), width, TOrder.Value >= 10, out r9, out r10);
        }

        // A fold keeps its centre last, so the walk starts there and wraps round.
        bool isFolded = typeof(TField) != typeof(PlaneKernel.Even);
        double* first = kernel.Shells;
        double* singles = kernel.Singles;
        double* end = kernel.End;
        nint step = kernel.ShellStep;
        double* start = isFolded && kernel.HasCentre ? end - step : first;
        double* at = start;
        double* live = kernel.Live;
        do
        {
            if (isFolded && at < singles)
            {
                r0.Back *= r1.Back;
                if (TOrder.Value > 2)
                {
                    r2.Back *= r3.Back;
                }

                if (TOrder.Value > 4)
                {
                    r4.Back *= r5.Back;
                }

                if (TOrder.Value > 6)
                {
                    r6.Back *= r7.Back;
                }

                if (TOrder.Value > 8)
                {
                    r8.Back *= r9.Back;
                }

                r1.Back *= r2.Back;
                if (TOrder.Value > 3)
                {
                    r3.Back *= r4.Back;
                }

                if (TOrder.Value > 5)
                {
                    r5.Back *= r6.Back;
                }

                if (TOrder.Value > 7)
                {
                    r7.Back *= r8.Back;
                }

                if (TOrder.Value > 9)
                {
                    r9.Back *= r10.Back;
                }

                live = PlaneKernel.Append(live, r0.On + r0.Back, r0.On - r0.Back, (Shell*)at);
            }
            else
            {
                live = PlaneKernel.Append(live, r0.On, r0.On, (Shell*)at);
            }

            r0.On *= r1.On;
            if (TOrder.Value > 2)
            {
                r2.On *= r3.On;
            }

            if (TOrder.Value > 4)
            {
                r4.On *= r5.On;
            }

            if (TOrder.Value > 6)
            {
                r6.On *= r7.On;
            }

            if (TOrder.Value > 8)
            {
                r8.On *= r9.On;
            }

            r1.On *= r2.On;
            if (TOrder.Value > 3)
            {
                r3.On *= r4.On;
            }

            if (TOrder.Value > 5)
            {
                r5.On *= r6.On;
            }

            if (TOrder.Value > 7)
            {
                r7.On *= r8.On;
            }

            if (TOrder.Value > 9)
            {
                r9.On *= r10.On;
            }

            at += step;
            at = at == end ? first : at;
        } while (at != start);
        return live;
    }

    // Backward, an odd difference is the even one above it less the forward one. The divider is otherwise idle.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load<T>(double* factors, nint width, bool hasEven, out Factor<T> odd, out Factor<T> even)
        where T : unmanaged, ILanes<T>
    {
        even.On = hasEven ? T.Load(factors + width) : T.Splat(1);
        even.Back = even.On;
        odd.On = T.Load(factors);
        odd.Back = even.On / odd.On;
    }

    /// <summary>One rₖ, along the folded axis's step and against it.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Factor<T>(double* start)
        where T : unmanaged, ILanes<T>
    {
        public T On = T.Load(start);
        public T Back = T.Load(start);
    }
}
