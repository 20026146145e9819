namespace Kinetic.IO;

/// <summary>The outcome of saving a snapshot. Both errors are those of its worst cell, measured on what the file decodes to.</summary>
public readonly record struct SnapshotResult
{
    /// <summary>The bytes of the file.</summary>
    public long Length { get; internal init; }

    /// <summary>The relative L2 error.</summary>
    public double Error { get; internal init; }

    /// <summary>The <see cref="Solvers.MomentCalculator.MomentError"/>.</summary>
    public double MomentError { get; internal init; }
}
