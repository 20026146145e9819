using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// What a piece keeps between solves: the scale and the centre of each axis that has entropy, the multipliers, and their
/// last change. The next solve starts from the sum of the last two, taken into its own frame.
/// </summary>
internal sealed unsafe class LaneState<TWide, T>(Arena arena, PiecePlan plan, LaneFrame<TWide> frame, LaneNewton<T> newton)
    where TWide : unmanaged, IRegister<TWide>
    where T : unmanaged, IRegister<T>
{
    private readonly T* _ratios = arena.Take<T>(3);
    private readonly T* _shifts = arena.Take<T>(3);
    private readonly T* _factors = arena.Take<T>(plan.Unknowns.Count);

    /// <summary>The first is a scale, so it is positive unless there is no past.</summary>
    public TWide* Rows { get; } = arena.Take<TWide>(plan.StateLength);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read()
    {
        // The old ξ is ratio·(the new ξ + shift).
        TWide* row = Rows;
        foreach (int axis in plan.Axes)
        {
            TWide unit = TWide.Splat(plan.Units[axis]);
            _ratios[axis] = Conversion.Convert<TWide, T>(frame.Scale[axis] / (*row++ * unit));
            _shifts[axis] = default(T) - Conversion.Convert<TWide, T>(frame.Standardise(axis, *row++ * unit));
        }

        plan.Unknowns.Evaluate(T.Splat(1), _ratios, _factors);
        for (int k = 0; k < plan.Unknowns.Count; k++)
        {
            newton.Multipliers[k] = T.Load((double*)row++) * _factors[k];
            newton.Step[k] = T.Load((double*)row++) * _factors[k];
        }

        plan.Unknowns.ShiftPolynomials(newton.Multipliers, newton.Step, _shifts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write()
    {
        TWide* row = Rows;
        foreach (int axis in plan.Axes)
        {
            TWide perUnit = TWide.Splat(1 / plan.Units[axis]);
            *row++ = Finite(frame.Scale[axis] * perUnit);
            *row++ = Finite(frame.Centre[axis] * perUnit);
        }

        for (int k = 0; k < plan.Unknowns.Count; k++)
        {
            *row++ = Finite(Conversion.Convert<T, TWide>(newton.Multipliers[k]));
            *row++ = Finite(Conversion.Convert<T, TWide>(newton.Step[k]));
        }
    }

    // Two finite floats make a finite double, so any copy of a state keeps its bits. NaN is below nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TWide Finite(TWide x)
    {
        TWide isWild = TWide.ZeroBelow(x * x, TWide.Splat(1e70), TWide.Splat(1));
        return TWide.ZeroBelow(default, isWild, x);
    }
}
