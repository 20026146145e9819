namespace Kinetic.IO;

/// <summary>What an array file does not say about itself.</summary>
public sealed record ArrayOptions
{
    /// <summary>The path of a dataset in an HDF5 file. A file's only array needs none.</summary>
    public string? Dataset { get; init; }

    /// <summary>As for <see cref="ArrayLayout"/>.</summary>
    public string? Axes { get; init; }

    /// <summary>Takes every n-th node along each velocity axis, from the first.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Makes the file raw binary of this shape, last dimension fastest.</summary>
    public IReadOnlyList<long>? RawShape { get; init; }

    /// <summary>
    /// The type of raw values: <c>float64</c> or <c>float32</c>, little-endian, or NumPy's <c>&gt;f8</c> or
    /// <c>&gt;f4</c> for big-endian.
    /// </summary>
    public string RawType { get; init; } = "float64";
}
