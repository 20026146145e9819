namespace Kinetic.IO;

/// <summary>What an array file does not say about itself.</summary>
public sealed record ArrayOptions
{
    /// <summary>
    /// The name of an array in an HDF5, netCDF or .npz file. One that is plainly the distribution needs none.
    /// </summary>
    public string? Dataset { get; init; }

    /// <summary>As for <see cref="ArrayLayout"/>. By default, what the names of the file's dimensions say.</summary>
    public string? Axes { get; init; }

    /// <summary>Takes every n-th node along each velocity axis, from the first.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Makes the file raw binary of this shape, last dimension fastest.</summary>
    public IReadOnlyList<long>? RawShape { get; init; }

    /// <summary>
    /// NumPy's name for the type of raw values, such as <c>float32</c>, <c>uint16</c>, or <c>&gt;f8</c> for big-endian.
    /// </summary>
    public string RawType { get; init; } = "float64";

    /// <summary>The population of a VLSV file. A file's only one needs no name.</summary>
    public string? Population { get; init; }

    /// <summary>What to put in place of NaN and fill values. Without it they are refused.</summary>
    public double? Missing { get; init; }

    /// <summary>Attributes to read the file without, such as a <c>valid_range</c> that is wrong.</summary>
    public IReadOnlyList<string> IgnoredAttributes { get; init; } = [];

    /// <summary>The axes to take if neither <see cref="Axes"/> nor the file gives them.</summary>
    internal string? UsualAxes { get; init; }

    /// <summary>Those that decide which values are read, as text.</summary>
    internal string Selection =>
        FormattableString.Invariant(
            $"{Dataset}{Population}|{Axes}|{Stride}|{string.Join(',', RawShape ?? [])}|{RawType}{Missing}|{string.Join(',', IgnoredAttributes)}"
        );
}
