using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Pieces;

namespace Kinetic.Solvers;

// What only a closure of pieces can do.
public sealed partial class FlowClosure
{
    /// <summary>Closes one cell of any mesh: one solve gives the half-range fluxes through all its faces.</summary>
    /// <param name="moments">As for <see cref="Solve"/>.</param>
    /// <param name="state">As for <see cref="Solve"/>.</param>
    /// <param name="normals">
    /// Three values for each face. Each normal is of unit length, and has no part along an axis beyond the flow's. With
    /// none, the fluxes are along the flow's axes.
    /// </param>
    /// <param name="positive">Receives, for each face, the flux along n of the nodes with v·n &gt; 0.</param>
    /// <param name="negative">Receives that of the other nodes.</param>
    /// <param name="carried">A quantity that the gas carries, if there is one.</param>
    /// <param name="cancellation">Checked before each group of pieces.</param>
    /// <exception cref="ArgumentException">A normal is not as said, a span does not fit, or the grid is whole.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this closure.</exception>
    public FlowResult SolveAlong(
        ReadOnlySpan<double> moments,
        Span<double> state,
        ReadOnlySpan<double> normals,
        Span<double> positive,
        Span<double> negative,
        Carried carried = default,
        CancellationToken cancellation = default
    )
    {
        FlowResult result = default;
        Pinning.Run(
            new OneCell(this, FlowTask.Fluxes, isChecked: false, cancellation),
            new Span<FlowResult>(ref result),
            new(moments, 0),
            new(state, 0),
            new(positive, 0),
            new(negative, 0),
            new(carried.Moments, 0),
            new(normals, 0),
            new(carried.Positive, 0),
            new(carried.Negative, 0)
        );
        return result;
    }

    /// <summary>
    /// Applies a force to one cell, in place: each particle follows dv/ds = change + turn × v from s = 0 to 1. The cell's
    /// own moments move exactly, and gas passes from piece to piece across the cuts. A long motion takes sub-steps.
    /// </summary>
    /// <param name="moments">The cell's. They need no solve before this.</param>
    /// <param name="state">As for <see cref="Solve"/>.</param>
    /// <param name="change">The acceleration times dt, such as q·E·dt/m.</param>
    /// <param name="turn">The axis of a rotation, with its angle as its length. For a magnetic field it is −q·B·dt/m.</param>
    /// <param name="carried">The moments of a quantity that the gas carries, which move with it; or nothing.</param>
    /// <param name="cancellation">Checked before each group of pieces. A cancelled cell is as it was.</param>
    /// <returns>
    /// The status is <see cref="ClosureStatus.Pressed"/> if gas has reached an end of the grid. It is
    /// <see cref="ClosureStatus.Invalid"/>, with the cell left as it is, for a motion that is not finite, that runs along an
    /// axis of one node, or that would take over 100,000 sub-steps.
    /// </returns>
    /// <exception cref="ArgumentException">A span does not fit, or the grid is whole.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this closure.</exception>
    public FlowResult Accelerate(
        Span<double> moments,
        Span<double> state,
        Vector3D change,
        Vector3D turn = default,
        Span<double> carried = default,
        CancellationToken cancellation = default
    )
    {
        FlowResult result = default;
        ReadOnlySpan<double> motion = [change.X, change.Y, change.Z, turn.X, turn.Y, turn.Z];
        Pinning.Run(
            new OneCell(this, FlowTask.Force, isChecked: false, cancellation),
            new Span<FlowResult>(ref result),
            new(moments, 0),
            new(state, 0),
            new(motion[..3], 0),
            new(motion[3..], 0),
            new(carried, 0)
        );
        return result;
    }

    /// <summary>
    /// A cell's f at every node, to plot or to save. It is not negative, and has the cell's moments to about 1e-12. Each
    /// piece is closed by maximum entropy along all three axes. It needs no state, and changes none.
    /// </summary>
    /// <param name="moments">The cell's.</param>
    /// <param name="f">Receives a value for each node of the whole <see cref="Grid"/>, x-fastest.</param>
    /// <param name="cancellation">Checked before each group of pieces.</param>
    /// <returns>The status is <see cref="ClosureStatus.Blended"/> if no f has the moments of some piece.</returns>
    /// <exception cref="ArgumentException">A span does not fit, or the grid is whole.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this closure.</exception>
    public FlowResult GetDistribution(
        ReadOnlySpan<double> moments,
        Span<double> f,
        CancellationToken cancellation = default
    )
    {
        FlowResult result = default;
        Pinning.Run(
            new OneCell(this, FlowTask.Distribution, isChecked: false, cancellation),
            new Span<FlowResult>(ref result),
            new(moments, 0),
            default,
            new(f, 0)
        );
        return result;
    }
}
