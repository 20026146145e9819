using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// The tensor product of three velocity axes. Immutable, so solvers on any thread may share it.
/// Values on it are x-fastest: node (ix, iy, iz) is at ix + nx·(iy + ny·iz).
/// </summary>
public sealed class VelocityGrid
{
    /// <summary>Makes a grid. Leave out the later axes for a 1-D or 2-D velocity space.</summary>
    /// <exception cref="ArgumentException">It has more than <see cref="MaxCount"/> nodes.</exception>
    public VelocityGrid(VelocityAxis x, VelocityAxis? y = null, VelocityAxis? z = null)
    {
        ArgumentNullException.ThrowIfNull(x);
        X = x;
        Y = y ?? VelocityAxis.Point;
        Z = z ?? VelocityAxis.Point;
        long count = (long)X.Count * Y.Count * Z.Count;
        if (count > MaxCount)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"A grid of {this} nodes is too large: one array on it needs {count * 8e-9:0.#} GB of memory, and the limit is {MaxCount} nodes (512³)."
                )
            );
        }

        Count = (int)count;
        Dimensions = Math.Max(Enumerable.Range(0, 3).Count(axis => this[axis].Count > 1), 1);
        HasFlatAxis = X.Count == 1 || Y.Count == 1 || Z.Count == 1;
    }

    /// <summary>The most nodes in a grid: 512³.</summary>
    public static int MaxCount => 1 << 27;

    /// <summary>The vx axis.</summary>
    public VelocityAxis X { get; }

    /// <summary>The vy axis.</summary>
    public VelocityAxis Y { get; }

    /// <summary>The vz axis.</summary>
    public VelocityAxis Z { get; }

    /// <summary>The number of nodes.</summary>
    public int Count { get; }

    /// <summary>A distribution of unit density in the axes' scaled weights is this times the real one.</summary>
    internal double VolumeUnit => X.WeightUnit * Y.WeightUnit * Z.WeightUnit;

    /// <summary>The dimensions of a gas on this grid: the axes of several nodes, and at least 1.</summary>
    internal int Dimensions { get; }

    internal bool HasFlatAxis { get; }

    /// <summary>One of the three axes.</summary>
    public VelocityAxis this[Axis axis] => this[Guard.IndexOf(axis)];

    internal VelocityAxis this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    /// <summary>Makes a grid with the same <see cref="VelocityAxis.Uniform"/> axis in all three directions.</summary>
    public static VelocityGrid Cube(int count, double first, double last)
    {
        VelocityAxis axis = VelocityAxis.Uniform(count, first, last);
        return new VelocityGrid(axis, axis, axis);
    }

    /// <summary>Makes the uniform grid that just holds some gases, such as the two ends of a shock.</summary>
    /// <param name="gases">
    /// The states. An axis beyond the <see cref="GasState.Dimensions"/> of them all has one node.
    /// </param>
    /// <param name="count">
    /// The nodes on each axis. <see cref="ClosureResult.Resolution"/> tells if they are too few for a cell.
    /// </param>
    /// <param name="reach">How many thermal speeds √T each axis reaches beyond each mean velocity.</param>
    /// <exception cref="ArgumentException">
    /// There is no gas, a temperature is not positive, or a value is out of range.
    /// </exception>
    public static VelocityGrid Covering(ReadOnlySpan<GasState> gases, int count, double reach = 4.5)
    {
        Guard.Range(reach, 1, 100, "The reach");
        GasState[] all = Guard.Gases(gases);

        VelocityAxis Along(int axis) =>
            all.All(gas => axis >= gas.Dimensions)
                ? VelocityAxis.Uniform(1, all[0].Velocity[axis], all[0].Velocity[axis])
                : VelocityAxis.Uniform(
                    count,
                    all.Min(gas => gas.Velocity[axis] - (reach * Math.Sqrt(gas.Temperature))),
                    all.Max(gas => gas.Velocity[axis] + (reach * Math.Sqrt(gas.Temperature)))
                );

        return new VelocityGrid(Along(0), Along(1), Along(2));
    }

    /// <summary>The node counts, as in <c>40×40×40</c>.</summary>
    public override string ToString() => $"{X.Count}×{Y.Count}×{Z.Count}";

    /// <summary>The widest distance between the nodes around a velocity, or 1 on a grid of one node.</summary>
    internal double WidestSpacingAt(ReadOnlySpan<double> velocity)
    {
        double widest = Math.Max(
            X.SpacingAt(velocity[0]),
            Math.Max(Y.SpacingAt(velocity[1]), Z.SpacingAt(velocity[2]))
        );
        return widest > 0 ? widest : 1;
    }
}
