namespace Kinetic.Simd.Folding;

/// <summary>
/// What a <see cref="FoldedSweep"/> finds. A half-range is the nodes on the far side of 0 from the sweep's centre, or
/// the positive ones if that is 0. Its sums are of the field times that axis's node, and have one degree fewer.
/// </summary>
/// <param name="nx">Nodes along x.</param>
/// <param name="order">The sweep's.</param>
/// <param name="directions">How many axes, from x on, need a half-range. That of x is in the whole sums.</param>
internal sealed class FoldedSums(int nx, int order, int directions)
{
    public PairSums Whole { get; } = new(nx, (2 * order) + 1);

    public PairSums? HalfY { get; } = directions > 1 ? new(nx, 2 * order) : null;

    public PairSums? HalfZ { get; } = directions > 2 ? new(nx, 2 * order) : null;
}
