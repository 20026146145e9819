using Kinetic.Native;

namespace Kinetic.Solvers;

/// <summary>The axes along which a piece is closed by maximum entropy.</summary>
public enum EntropyAxes
{
    /// <summary>
    /// Those of the flow, and any other that is cut. The moments along the rest are carried by that distribution. In one
    /// and two dimensions this is many times faster, and as near the true flow.
    /// </summary>
    Flow,

    /// <summary>All three, as a <see cref="ClosureSolver"/> would close each piece.</summary>
    All,
}

/// <summary>The settings of a <see cref="FlowClosure"/> or a <see cref="FlowBatch"/>.</summary>
public sealed record FlowOptions
{
    /// <summary>The space directions: 1 for x, 2 for x and y, or 3.</summary>
    public required int Dimensions { get; init; }

    /// <summary>The highest total order of the moments, from 2 to 10. By default 3 for pieces and 4 for a whole grid.</summary>
    public int? Order { get; init; }

    /// <summary>For pieces: the flow's typical density. By default <see cref="VelocityPieces.Density"/>.</summary>
    public double? Density { get; init; }

    /// <summary>For pieces: where they have entropy. A whole grid has it along all axes.</summary>
    public EntropyAxes Entropy { get; init; }

    /// <summary>
    /// See <see cref="FlowClosure.Tolerance"/>. From 0 to 1, and by default 1e-3 for pieces and 1e-4 for a whole grid.
    /// Pieces are never solved more loosely than by default.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>For a batch: the number of threads, the caller's included, or 0 for one per core.</summary>
    public int Threads { get; init; }

    /// <summary>The back end, or null for <see cref="Lapack.Default"/>.</summary>
    public Lapack? Lapack { get; init; }

    /// <summary>What the constructors with a list of numbers mean: a tight tolerance asks for entropy on all axes.</summary>
    internal static FlowOptions Of(int order, int dimensions, double? density, double tolerance, Lapack? lapack) =>
        new()
        {
            Order = order,
            Dimensions = dimensions,
            Density = density,
            Entropy = tolerance < FlowClosure.PiecesTolerance ? EntropyAxes.All : EntropyAxes.Flow,
            Tolerance = tolerance,
            Lapack = lapack,
        };
}
