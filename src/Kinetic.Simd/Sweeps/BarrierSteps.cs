using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// Where a pass of an interior-point method reads and writes. A node has a mass x and a slack z, both positive, that
/// are driven toward log x = p + shift + z and x·z = μ. Linearised, with t = p + shift − log x and an aim q for the
/// second condition: dx = x·δ, δ = (dp + t + q)/(1 + z), dz = q − z·(1 + δ). An excluded node has x = 0 and never
/// moves.
/// </summary>
internal unsafe struct BarrierFields(
    AlignedBuffer x,
    AlignedBuffer z,
    AlignedBuffer t,
    AlignedBuffer q,
    GridSweep first,
    GridSweep second
)
{
    /// <summary>Below this a mass counts as 0.</summary>
    public const double Dead = 1e-250;

    /// <summary>No polynomial that doubles can hold would lift a node from a shift below this.</summary>
    public const double Excluded = -1e60;

    /// <summary>Taken from a value, it keeps that out of any maximum.</summary>
    public const double OutOfReach = 1e300;

    public double* X = x.Pointer;
    public double* Z = z.Pointer;

    /// <summary>t, until the corrector replaces it by δ.</summary>
    public double* T = t.Pointer;

    /// <summary>The predictor's second-order term, until the corrector replaces it by q.</summary>
    public double* Q = q.Pointer;

    /// <summary>offset + log Δv, or null if that is <see cref="EvenShift"/> everywhere.</summary>
    public double* Shift;
    public double EvenShift;

    /// <summary>One band: a polynomial's values on entry, and the first field to sum on exit.</summary>
    public double* First = first.Scratch;

    /// <summary>One band: the second field to sum.</summary>
    public double* Second = second.Scratch;

    public void SetShift(AlignedBuffer shifts) => Shift = shifts.Pointer;

    public void SetShift(double everywhere)
    {
        Shift = null;
        EvenShift = everywhere;
    }
}

/// <summary>Centres every node on a polynomial: log x − z = p + shift, with x·z = μ.</summary>
internal readonly unsafe struct Centring(BarrierFields fields, double mu) : IBandStep
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>(nint node, nint from, nint to)
        where T : unmanaged, ILanes<T>
    {
        BarrierFields f = fields;
        T one = T.Splat(1);
        T logMu = T.Splat(Math.Log(mu));
        T excluded = T.Splat(BarrierFields.Excluded);
        for (nint i = from; i < to; i += T.Count)
        {
            T shift = f.Shift is null ? T.Splat(f.EvenShift) : T.Load(f.Shift + node + i);
            T s = T.Max(logMu - T.Load(f.First + i) - T.Max(shift, excluded), T.Splat(-25));

            // z is Wright's ω(s), here to 2 % by Winitzki's formula.
            T small = FlushedExp2.Apply(LaneMath.Abs(s) * T.Splat(-Exponential.Log2E), s);
            T soft = T.Max(s, default) + LaneMath.Log(one + small);
            T z = soft - (soft * LaneMath.Log(one + soft) / (soft + T.Splat(2)));
            T.Store(f.X + node + i, T.ZeroBelow(shift, excluded, T.Splat(mu) / z));
            T.Store(f.Z + node + i, z);
            T.Store(f.T + node + i, default);
            T.Store(f.Q + node + i, z);
        }
    }
}

/// <summary>
/// Takes the last step, then leaves x/(1 + z), whose moments are the normal matrix, and the predictor's right-hand
/// side.
/// </summary>
internal unsafe struct Linearising(BarrierFields fields, double length, double kept) : IBandStep
{
    public double Gap;
    public double DualError;
    public double Highest = double.NegativeInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>(nint node, nint from, nint to)
        where T : unmanaged, ILanes<T>
    {
        BarrierFields f = fields;
        T one = T.Splat(1);
        T tenth = T.Splat(0.1);
        T dead = T.Splat(BarrierFields.Dead);
        T step = T.Splat(length);
        T share = T.Splat(kept);
        T gap = default;
        T error = default;
        T highest = T.Splat(Highest);
        for (nint i = from; i < to; i += T.Count)
        {
            T delta = T.Load(f.T + node + i);
            T z = T.Load(f.Z + node + i);
            T x = T.Load(f.X + node + i) * T.Max(T.MulAdd(step, delta, one), tenth);
            z = T.Max(T.MulAdd(step, T.Load(f.Q + node + i) - T.MulAdd(z, delta, z), z), tenth * z);
            T p = T.Load(f.First + i);
            T shift = f.Shift is null ? T.Splat(f.EvenShift) : T.Load(f.Shift + node + i);
            T t = T.ZeroBelow(x, dead, p + shift - LaneMath.Log(x));
            T work = x / (one + z);
            T.Store(f.X + node + i, x);
            T.Store(f.Z + node + i, z);
            T.Store(f.T + node + i, t);
            T.Store(f.First + i, work);
            T.Store(f.Second + i, T.MulAdd(work, t, share * x));
            gap = T.MulAdd(x, z, gap);
            error = T.MulAdd(work, LaneMath.Abs(t + z), error);
            highest = T.Max(highest, p - T.ZeroBelow(dead, x, T.Splat(BarrierFields.OutOfReach)));
        }

        Gap += T.Sum(gap);
        DualError += T.Sum(error);
        Highest = LaneMath.Largest(highest);
    }
}

/// <summary>
/// Responds to the predictor's dp, and leaves the two fields from which any corrector's right-hand side follows.
/// </summary>
internal unsafe struct Predicting(BarrierFields fields) : IBandStep
{
    /// <summary>The greatest relative fall of an x or a z.</summary>
    public double Fall;

    /// <summary>−Σ dx·dz.</summary>
    public double Curvature;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>(nint node, nint from, nint to)
        where T : unmanaged, ILanes<T>
    {
        BarrierFields f = fields;
        T one = T.Splat(1);
        T dead = T.Splat(BarrierFields.Dead);
        T fall = T.Splat(Fall);
        T curvature = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T x = T.Load(f.X + node + i);
            T z = T.Load(f.Z + node + i);
            T inverse = T.ZeroBelow(x, dead, one / (one + z));
            T delta = (T.Load(f.First + i) + T.Load(f.T + node + i)) * inverse;
            T second = z * T.MulAdd(delta, delta, delta);
            T.Store(f.Q + node + i, second);
            T.Store(f.First + i, inverse);
            T.Store(f.Second + i, x * second * inverse);
            curvature = T.MulAdd(x, second, curvature);
            fall = T.Max(fall, T.Max(default(T) - delta, one + delta));
        }

        Curvature += T.Sum(curvature);
        Fall = LaneMath.Largest(fall);
    }
}

/// <summary>
/// Responds to the corrector's dp, with x·z aimed at μ less a share of the predictor's second-order term.
/// </summary>
internal unsafe struct Correcting(BarrierFields fields, double mu, double trust) : IBandStep
{
    /// <summary>The greatest relative fall of an x or a z.</summary>
    public double Fall;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>(nint node, nint from, nint to)
        where T : unmanaged, ILanes<T>
    {
        BarrierFields f = fields;
        T one = T.Splat(1);
        T dead = T.Splat(BarrierFields.Dead);
        T aim = T.Splat(mu);
        T share = T.Splat(trust);
        T fall = T.Splat(Fall);
        for (nint i = from; i < to; i += T.Count)
        {
            // One division serves for 1/x, 1/z and 1/(1 + z).
            T x = T.Load(f.X + node + i);
            T z = T.Load(f.Z + node + i);
            T inverse = T.ZeroBelow(x, dead, one / (x * z * (one + z)));
            T overProduct = inverse * (one + z);
            T q = T.MulAdd(share, T.Load(f.Q + node + i), aim * z * overProduct);
            T delta = (T.Load(f.First + i) + T.Load(f.T + node + i) + q) * (x * z * inverse);
            T.Store(f.T + node + i, delta);
            T.Store(f.Q + node + i, q);
            T slackFall = T.ZeroBelow(x, dead, one + delta - (q * x * overProduct));
            fall = T.Max(fall, T.Max(default(T) - delta, slackFall));
        }

        Fall = LaneMath.Largest(fall);
    }
}
