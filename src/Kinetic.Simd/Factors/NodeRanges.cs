using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Factors;

/// <summary>A run of nodes on each of three axes whose nodes increase.</summary>
/// <param name="Low">The lowest node of each run.</param>
/// <param name="High">The highest. A run with none has it below the lowest.</param>
/// <param name="First">No run starts before this place.</param>
/// <param name="End">No run reaches this place.</param>
internal readonly record struct NodeRanges(Triple Low, Triple High, int First, int End)
{
    public static NodeRanges All => new(double.NegativeInfinity, double.PositiveInfinity, 0, int.MaxValue);

    /// <summary>Keeps, along one axis, the nodes on one side of 0.</summary>
    public NodeRanges Half(int axis, bool isPositive) =>
        isPositive
            ? this with
            {
                Low = With(Low, axis, Math.Max(Low[axis], 0)),
            }
            : this with
            {
                High = With(High, axis, Math.Min(High[axis], 0)),
            };

    private static Triple With(Triple all, int axis, double value) =>
        new(axis == 0 ? value : all.X, axis == 1 ? value : all.Y, axis == 2 ? value : all.Z);
}
