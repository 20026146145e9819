using System.Runtime.CompilerServices;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// Turns standardised moments into the caller's fluxes. They come in rows of four, so that one change of variables serves
/// them all: lane 0 has the whole moments to the next order, and lane 1 + axis the minor half-range's flux along that axis.
/// </summary>
internal sealed class StandardFluxes
{
    public const int Lanes = 4;

    private readonly MomentLayout _next;
    private readonly UpwindFluxes _upwind;
    private readonly int _count;
    private readonly double[] _units;
    private readonly double[][] _fluxUnits;
    private readonly double[] _whole;

    public StandardFluxes(VelocityGrid grid, int order, int directions)
    {
        _next = MomentLayout.Of(order + 1);
        _upwind = new UpwindFluxes(order, directions);
        _count = Moments.Count(order);
        _units = _next.Units(grid);
        _fluxUnits = Array.ConvertAll(MomentLayout.Of(order).Raised[..directions], raised =>
            Array.ConvertAll(raised, i => _units[i])
        );
        _whole = new double[_next.Count];
    }

    public UpwindFluxes Upwind => _upwind;

    /// <param name="lanes">At unit density, each times its frame's scale. They are overwritten.</param>
    /// <param name="frame">Their variables.</param>
    /// <param name="moments">The cell's own, which the two halves add up to wherever they can.</param>
    /// <param name="next">The next moments, or empty to take them from lane 0.</param>
    /// <param name="fluxes">Receives a direction after another.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(
        Span<double> lanes,
        in Frame frame,
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> next,
        Halves fluxes
    )
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (frame.Centre[axis] != 0)
            {
                _next.Shifts[axis].FourMoments(lanes, frame.Centre[axis]);
            }
        }

        double density = moments[0];
        double[] whole = _whole;
        moments.CopyTo(whole);
        next.CopyTo(whole.AsSpan(_count));
        for (int i = _count + next.Length; i < whole.Length; i++)
        {
            whole[i] = lanes[Lanes * i] * _units[i] * density;
        }

        for (int axis = 0; axis < _fluxUnits.Length; axis++)
        {
            bool isPositive = FluxMoments.IsPositive(frame, axis);
            double[] units = _fluxUnits[axis];
            Halves along = fluxes.Slice(axis * _count, units.Length);
            Span<double> minor = (isPositive ? along.Positive : along.Negative)[..units.Length];
            ReadOnlySpan<double> half = lanes[(1 + axis)..];
            for (int i = 0; i < units.Length; i++)
            {
                minor[i] = half[Lanes * i] * units[i] * density;
            }

            _upwind.Complete(axis, whole, isPositive, along);
        }
    }
}
