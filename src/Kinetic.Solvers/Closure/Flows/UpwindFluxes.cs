using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>
/// Turns standardised moments into the caller's half-range fluxes. They come four to a register, so that one change of
/// variables serves them all: lane 0 has the whole moments to the next order, and lane 1 + axis the minor half-range's
/// flux along that axis.
/// </summary>
internal sealed unsafe class UpwindFluxes
{
    public const int Lanes = 4;

    private readonly MomentLayout _next;
    private readonly int _count;
    private readonly int[][] _raised;
    private readonly double[] _units;
    private readonly double[][] _fluxUnits;
    private readonly double[] _whole;

    public UpwindFluxes(VelocityGrid grid, int order, int directions)
    {
        _next = MomentLayout.Of(order + 1);
        _count = Moments.Count(order);
        _units = _next.Units(grid);
        _raised = MomentLayout.Of(order).Raised[..directions];
        _fluxUnits = Array.ConvertAll(_raised, raised => Array.ConvertAll(raised, i => _units[i]));
        _whole = new double[_next.Count];
    }

    /// <summary>Room for the standardised moments.</summary>
    public AlignedBuffer NewLanes() => new(Lanes * _next.Count);

    /// <param name="standard">At unit density. It is overwritten.</param>
    /// <param name="frame">Its variables.</param>
    /// <param name="scales">The frame's scale for each moment to the next order.</param>
    /// <param name="moments">The cell's own, which the two halves add up to wherever they can.</param>
    /// <param name="next">The next moments, or empty to take them from lane 0.</param>
    /// <param name="positive">Receives the flux of the positive nodes, a direction after another.</param>
    /// <param name="negative">Receives the rest.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(
        AlignedBuffer standard,
        in Frame frame,
        ReadOnlySpan<double> scales,
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> next,
        Span<double> positive,
        Span<double> negative
    )
    {
        Span<Vector256<double>> lanes = MemoryMarshal.Cast<double, Vector256<double>>(standard.Span);
        scales = scales[..lanes.Length];
        for (int i = 0; i < lanes.Length; i++)
        {
            lanes[i] *= scales[i];
        }

        for (int axis = 0; axis < 3; axis++)
        {
            if (frame.Centre[axis] != 0)
            {
                _next.ShiftMoments(lanes, axis, frame.Centre[axis]);
            }
        }

        double density = moments[0];
        double* raw = standard.Pointer;
        double[] whole = _whole;
        moments.CopyTo(whole);
        next.CopyTo(whole.AsSpan(_count));
        for (int i = _count + next.Length; i < whole.Length; i++)
        {
            whole[i] = raw[Lanes * i] * _units[i] * density;
        }

        for (int axis = 0; axis < _raised.Length; axis++)
        {
            bool isPositive = FluxMoments.IsPositive(frame, axis);
            int[] raised = _raised[axis];
            ReadOnlySpan<double> units = _fluxUnits[axis].AsSpan(0, raised.Length);
            Span<double> minor = (isPositive ? positive : negative).Slice(axis * _count, raised.Length);
            Span<double> major = (isPositive ? negative : positive).Slice(axis * _count, raised.Length);
            double* half = raw + 1 + axis;

            // 1 + δp can turn a faint half-range negative. The truth is then nearer to nothing.
            double kept = (isPositive ? half[0] : -half[0]) > 0 ? density : 0;
            for (int i = 0; i < raised.Length; i++)
            {
                double flux = half[Lanes * i] * units[i] * kept;
                minor[i] = flux;
                major[i] = whole[raised[i]] - flux;
            }
        }
    }
}
