namespace Kinetic.IO;

/// <summary>The outcome of saving a snapshot. Both errors are those of its worst cell, measured on what the file decodes to.</summary>
public readonly record struct SnapshotResult
{
    /// <summary>The bytes of the file.</summary>
    public long Length { get; internal init; }

    /// <summary>The relative L2 error.</summary>
    public double Error { get; internal init; }

    /// <summary>How many cells keep negative values. See <see cref="Solvers.EncodingResult.IsSigned"/>.</summary>
    public int SignedCells { get; internal init; }

    /// <summary>The <see cref="Solvers.MomentCalculator.MomentError"/>.</summary>
    public double MomentError { get; internal init; }

    /// <summary>The settings, as the file states them.</summary>
    public string? Method { get; internal init; }

    /// <summary>The file or the part that this process wrote. It is null for a rank that had no tile to write.</summary>
    public string? Path { get; internal init; }

    /// <summary>The number of parts: that of the ranks, or of the tiles if there are fewer.</summary>
    public int Parts { get; internal init; }

    /// <summary>Whether an earlier run had finished this part. Its <see cref="SignedCells"/> are then not counted.</summary>
    public bool WasKept { get; internal init; }

    /// <summary>False if an older output stays in place until more parts are finished.</summary>
    public bool IsPublished { get; internal init; }
}
