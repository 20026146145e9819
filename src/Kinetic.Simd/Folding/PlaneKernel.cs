using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Folding;

/// <summary>
/// Sums 2^p over y on one plane, against the powers of y up to twice the order plus one. The lanes run along x.
/// Each column is two loops: one evaluates the shells that are above the floor, and one sums them.
/// </summary>
internal unsafe struct PlaneKernel
{
    /// <summary>[x, b]: the polynomial with x and z put in.</summary>
    public double* Terms;

    /// <summary>[x, b]: receives the sums.</summary>
    public double* Sums;

    /// <summary>The length of x in those two, which is a whole number of registers.</summary>
    public nint Width;

    /// <summary>The nodes along x. Registers that hold only padding are left as they are.</summary>
    public nint Count;

    /// <summary>[x, y]: a natural logarithm to add. The last row may be read up to a register too far.</summary>
    public double* Offset;
    public nint OffsetStep;

    public double* Shells;
    public double* Singles;
    public double* End;
    public nint ShellStep;

    /// <summary>Values below 2 to this power count as anything from 0 up to that.</summary>
    public double Floor;

    /// <summary>[x, k]: the starts from <see cref="Differences.Start"/>, or null.</summary>
    public double* Factors;
    public bool HasCentre;

    /// <summary>[x, slot]: receives twice the values on the folded axis's half-range, or null. Skipped ones are left.</summary>
    public double* Half;

    /// <summary>Room for three cache lines a shell.</summary>
    public double* Live;

    /// <summary>
    /// Picks the code for an order and a kind of field: <see cref="Plain"/>, <see cref="Shifted"/> or
    /// <see cref="Even"/>.
    /// </summary>
    public static delegate* <ref PlaneKernel, void> For<TField>(int order) =>
        VectorWidth.Lanes switch
        {
            8 => For<Lanes512, TField>(order),
            4 => For<Lanes256, TField>(order),
            2 => For<Lanes128, TField>(order),
            _ => For<Lanes64, TField>(order),
        };

    private static delegate* <ref PlaneKernel, void> For<T, TField>(int order)
        where T : unmanaged, ILanes<T> =>
        order switch
        {
            2 => &Run<T, TField, N2>,
            3 => &Run<T, TField, N3>,
            4 => &Run<T, TField, N4>,
            5 => &Run<T, TField, N5>,
            6 => &Run<T, TField, N6>,
            7 => &Run<T, TField, N7>,
            8 => &Run<T, TField, N8>,
            9 => &Run<T, TField, N9>,
            10 => &Run<T, TField, N10>,
            _ => throw new ArgumentOutOfRangeException(nameof(order)),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<T, TField, TOrder>(ref PlaneKernel kernel)
        where T : unmanaged, ILanes<T>
        where TOrder : ISize
    {
        bool mayRecur = typeof(TField) != typeof(Shifted) && kernel.Factors is not null;
        for (nint x = 0; x < kernel.Count; x += T.Count)
        {
            double* end =
                mayRecur && kernel.Factors[x] > 0
                    ? Recurrence.List<T, TField, TOrder>(kernel, x)
                    : kernel.Evaluate<T, TField, TOrder>(x);

            if (kernel.Half is not null)
            {
                kernel.KeepHalf<T>(x, end);
            }

            // With 16 registers, all the sums of a high order do not fit at once.
            if (typeof(TField) == typeof(Even) || T.Count == 8 || TOrder.Value < 6)
            {
                kernel.Sum<T, TField, TOrder>(x, end);
            }
            else
            {
                kernel.Sum<T, Even, TOrder>(x, end);
                kernel.Sum<T, Odd, TOrder>(x, end);
            }
        }
    }

    /// <summary>
    /// Lists each live shell as f(η) + f(−η), f(η) − f(−η) and its address. Returns the end of the list.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly double* Evaluate<T, TField, TOrder>(nint x)
        where T : unmanaged, ILanes<T>
        where TOrder : ISize
    {
        Polynomial<T, TOrder> p = new(Terms + x, Width);
        T floor = T.Splat(Floor);
        double* live = Live;
        double* at = Shells;
        nint step = ShellStep;
        for (double* end = Singles; typeof(TField) != typeof(Even) && at < end; at += step)
        {
            Shell* shell = (Shell*)at;
            T square = T.Splat(shell->Square);
            T even = p.Even(square);
            T odd = p.Odd(square) * T.Splat(shell->Eta);
            T upper = Shift<T, TField>(even + odd, x, shell->Upper);
            T lower = Shift<T, TField>(even - odd, x, shell->Lower);
            if (T.AnyAbove(T.Max(upper, lower), floor))
            {
                upper = FlooredExp2.Apply(upper, floor);
                lower = FlooredExp2.Apply(lower, floor);
                live = Append(live, upper + lower, upper - lower, shell);
            }
        }

        for (double* end = End; at < end; at += step)
        {
            Shell* shell = (Shell*)at;
            T square = T.Splat(shell->Square);
            T value = p.Even(square);
            if (typeof(TField) != typeof(Even))
            {
                value = Shift<T, TField>(T.MulAdd(p.Odd(square), T.Splat(shell->Eta), value), x, shell->Upper);
            }

            if (T.AnyAbove(value, floor))
            {
                value = FlooredExp2.Apply(value, floor);
                live = Append(live, value, value, shell);
            }
        }

        return live;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Sum<T, TField, TOrder>(nint x, double* end)
        where T : unmanaged, ILanes<T>
        where TOrder : ISize
    {
        Parts<T, TField> s0 = default;
        Parts<T, TField> s1 = default;
        Parts<T, TField> s2 = default;
        Parts<T, TField> s3 = default;
        Parts<T, TField> s4 = default;
        Parts<T, TField> s5 = default;
        Parts<T, TField> s6 = default;
        Parts<T, TField> s7 = default;
        Parts<T, TField> s8 = default;
        Parts<T, TField> s9 = default;
        Parts<T, TField> s10 = default;
        for (double* live = Live; live < end; live += 3 * T.Count)
        {
            T even = T.Load(live);
            T odd = T.Load(live + T.Count);
            double* powers = &(*(Shell**)(live + (2 * T.Count)))->Powers;
            s0.Add(even, odd, powers);
            s1.Add(even, odd, powers + 2);
            s2.Add(even, odd, powers + 4);
            if (TOrder.Value >= 3)
            {
                s3.Add(even, odd, powers + 6);
            }

            if (TOrder.Value >= 4)
            {
                s4.Add(even, odd, powers + 8);
            }

            if (TOrder.Value >= 5)
            {
                s5.Add(even, odd, powers + 10);
            }

            if (TOrder.Value >= 6)
            {
                s6.Add(even, odd, powers + 12);
            }

            if (TOrder.Value >= 7)
            {
                s7.Add(even, odd, powers + 14);
            }

            if (TOrder.Value >= 8)
            {
                s8.Add(even, odd, powers + 16);
            }

            if (TOrder.Value >= 9)
            {
                s9.Add(even, odd, powers + 18);
            }

            if (TOrder.Value >= 10)
            {
                s10.Add(even, odd, powers + 20);
            }
        }

        nint step = Width;
        double* sums = s0.Store(Sums + x, step);
        sums = s1.Store(sums, step);
        sums = s2.Store(sums, step);
        sums = TOrder.Value >= 3 ? s3.Store(sums, step) : sums;
        sums = TOrder.Value >= 4 ? s4.Store(sums, step) : sums;
        sums = TOrder.Value >= 5 ? s5.Store(sums, step) : sums;
        sums = TOrder.Value >= 6 ? s6.Store(sums, step) : sums;
        sums = TOrder.Value >= 7 ? s7.Store(sums, step) : sums;
        sums = TOrder.Value >= 8 ? s8.Store(sums, step) : sums;
        sums = TOrder.Value >= 9 ? s9.Store(sums, step) : sums;
        if (TOrder.Value >= 10)
        {
            s10.Store(sums, step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void KeepHalf<T>(nint x, double* end)
        where T : unmanaged, ILanes<T>
    {
        double* half = Half + x;
        nint width = Width;
        for (double* live = Live; live < end; live += 3 * T.Count)
        {
            Shell* shell = *(Shell**)(live + (2 * T.Count));
            if (shell->Slot >= 0)
            {
                T.Store(
                    half + (shell->Slot * width),
                    T.MulAdd(T.Load(live + T.Count), T.Splat(shell->Side), T.Load(live))
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly T Shift<T, TField>(T p, nint x, int row)
        where T : unmanaged, ILanes<T> =>
        typeof(TField) == typeof(Shifted)
            ? T.MulAdd(T.Load(Offset + x + (row * OffsetStep)), T.Splat(Exponential.Log2E), p)
            : p;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* Append<T>(double* live, T even, T odd, Shell* shell)
        where T : unmanaged, ILanes<T>
    {
        T.Store(live, even);
        T.Store(live + T.Count, odd);
        *(Shell**)(live + (2 * T.Count)) = shell;
        return live + (3 * T.Count);
    }

    /// <summary>2^p.</summary>
    public readonly struct Plain;

    /// <summary>2^p·exp(offset).</summary>
    public readonly struct Shifted;

    /// <summary>2^p for a p that is even in y. The odd sums are not written.</summary>
    public readonly struct Even;

    /// <summary>The sums that <see cref="Even"/> leaves out.</summary>
    private readonly struct Odd;

    /// <summary>The sums against one even power and the next odd one.</summary>
    private struct Parts<T, TField>
        where T : unmanaged, ILanes<T>
    {
        private T _even;
        private T _odd;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T even, T odd, double* powers)
        {
            if (typeof(TField) != typeof(Odd))
            {
                _even = T.MulAdd(even, T.Splat(powers[0]), _even);
            }

            if (typeof(TField) != typeof(Even))
            {
                _odd = T.MulAdd(odd, T.Splat(powers[1]), _odd);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double* Store(double* sums, nint step)
        {
            if (typeof(TField) != typeof(Odd))
            {
                T.Store(sums, _even);
            }

            if (typeof(TField) != typeof(Even))
            {
                T.Store(sums + step, _odd);
            }

            return sums + (2 * step);
        }
    }
}
