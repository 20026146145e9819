using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>Where the fluxes of the nodes that move up and down the axes go.</summary>
internal readonly ref struct Halves(Span<double> positive, Span<double> negative)
{
    public Span<double> Positive { get; } = positive;

    public Span<double> Negative { get; } = negative;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Halves Slice(int start, int length) => new(Positive.Slice(start, length), Negative.Slice(start, length));

    public void Clear()
    {
        Positive.Clear();
        Negative.Clear();
    }
}

/// <summary>
/// Writes a whole grid's fluxes. The flux of a moment is a higher moment. The <em>minor</em> half-range, which runs
/// against the gas, is given, and the other is the difference. So the two add up exactly, and neither loses digits.
/// </summary>
internal sealed class UpwindFluxes
{
    private readonly int[][] _raised;

    // For each axis, the fluxes with even powers across it. A half-range of those has a known sign.
    private readonly (int Index, double IfNegative)[][] _signed;

    public UpwindFluxes(int order, int directions)
    {
        MomentLayout layout = MomentLayout.Of(order);
        MomentLayout next = MomentLayout.Of(order + 1);
        _raised = layout.Raised[..directions];
        _signed =
        [
            .. Enumerable
                .Range(0, directions)
                .Select(axis =>
                    Enumerable
                        .Range(0, layout.Count)
                        .Where(i =>
                            layout.Power(i, (axis + 1) % 3) % 2 == 0 && layout.Power(i, (axis + 2) % 3) % 2 == 0
                        )
                        .Select(i => (i, layout.Power(i, axis) % 2 == 0 ? -1.0 : 1))
                        .ToArray()
                ),
        ];
        Closed =
        [
            .. Enumerable
                .Range(layout.Count, next.Count - layout.Count)
                .Where(i => Enumerable.Range(0, directions).Any(axis => next.Power(i, axis) > 0)),
        ];
    }

    /// <summary>The moments of the next order that are a flux along some direction. No others need closing.</summary>
    public int[] Closed { get; }

    /// <summary>Completes the fluxes of a gas whose minor half-range is written.</summary>
    /// <param name="axis">The direction.</param>
    /// <param name="moments">The gas's, to the next order.</param>
    /// <param name="isMinorPositive">Which half is written.</param>
    /// <param name="fluxes">One value for each moment in each half.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Complete(int axis, ReadOnlySpan<double> moments, bool isMinorPositive, Halves fluxes)
    {
        int[] raised = _raised[axis];
        Span<double> minor = (isMinorPositive ? fluxes.Positive : fluxes.Negative)[..raised.Length];
        Span<double> major = (isMinorPositive ? fluxes.Negative : fluxes.Positive)[..raised.Length];

        // 1 + δp, or round-off, can turn a faint half-range negative. The truth is then nearer to nothing.
        if (!((isMinorPositive ? minor[0] : -minor[0]) > 0))
        {
            minor.Clear();
        }

        foreach ((int i, double ifNegative) in _signed[axis])
        {
            minor[i] = (isMinorPositive ? minor[i] : ifNegative * minor[i]) < 0 ? 0 : minor[i];
            double rest = moments[raised[i]] - minor[i];
            minor[i] = (isMinorPositive ? ifNegative * rest : rest) < 0 ? moments[raised[i]] : minor[i];
        }

        for (int i = 0; i < raised.Length; i++)
        {
            major[i] = moments[raised[i]] - minor[i];
        }
    }
}
