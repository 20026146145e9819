using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// What a piece keeps between solves: the scale and the centre of each axis that has entropy, the multipliers, and their
/// last change. The next solve starts from the sum of the last two, taken into its own frame.
/// </summary>
internal sealed unsafe class LaneState<TWide, T>(
    Arena arena,
    PiecePlan plan,
    LaneFrame<TWide> frame,
    LaneNewton<T> newton
)
    where TWide : unmanaged, IRegister<TWide>
    where T : unmanaged, IRegister<T>
{
    private readonly T* _ratios = arena.Take<T>(3);
    private readonly T* _shifts = arena.Take<T>(3);
    private readonly T* _factors = arena.Take<T>(plan.Unknowns.Count);
    private readonly TWide* _wide = arena.Take<TWide>(2 * plan.Unknowns.Count);
    private readonly TWide* _pair = arena.Take<TWide>(2);

    /// <summary>Each holds two floats in each lane.</summary>
    public TWide* Rows { get; } = arena.Take<TWide>(plan.StateLength);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read()
    {
        // The old ξ is ratio·(the new ξ + shift). A state of zeros has no scale, and so gives no finite multiplier.
        TWide* row = Rows;
        TWide* pair = _pair;
        foreach (int axis in plan.Axes)
        {
            Conversion.Unpack((double*)row++, (double*)pair, (double*)(pair + 1), T.Count);
            TWide unit = TWide.Splat(plan.Units[axis]);
            _ratios[axis] = Conversion.Convert<TWide, T>(frame.Scale[axis] / (pair[0] * unit));
            _shifts[axis] = default(T) - Conversion.Convert<TWide, T>(frame.Standardise(axis, pair[1] * unit));
        }

        int count = plan.Unknowns.Count;
        for (int k = 0; k < count; k++)
        {
            Conversion.Unpack((double*)row++, (double*)(_wide + k), (double*)(_wide + count + k), T.Count);
        }

        plan.Unknowns.Evaluate(T.Splat(1), _ratios, _factors);
        for (int k = 0; k < count; k++)
        {
            newton.Multipliers[k] = T.Load((double*)(_wide + k)) * _factors[k];
            newton.Step[k] = T.Load((double*)(_wide + count + k)) * _factors[k];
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
            Pack(frame.Scale[axis] * perUnit, frame.Centre[axis] * perUnit, row++);
        }

        for (int k = 0; k < plan.Unknowns.Count; k++)
        {
            Pack(
                Conversion.Convert<T, TWide>(newton.Multipliers[k]),
                Conversion.Convert<T, TWide>(newton.Step[k]),
                row++
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pack(TWide first, TWide second, TWide* row)
    {
        _pair[0] = first;
        _pair[1] = second;
        Conversion.Pack((double*)_pair, (double*)(_pair + 1), (double*)row, T.Count);
    }
}
