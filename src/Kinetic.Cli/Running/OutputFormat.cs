namespace Kinetic.Cli.Running;

/// <summary>What the name of an output says that it holds.</summary>
internal enum OutputFormat
{
    /// <summary>Its extension says nothing, so it gets the command's usual format.</summary>
    Unnamed,
    NumPy,
    Hdf5,
    NetCdf,
    Table,

    /// <summary>A known format that no array or table is written in.</summary>
    Other,
}

internal static class OutputFormats
{
    /// <summary>The format that a name asks for.</summary>
    /// <param name="path">The name.</param>
    /// <param name="contents">What will be written, for the refusal.</param>
    /// <param name="allowed">What it can be written as.</param>
    /// <exception cref="ArgumentException">The name is that of another format.</exception>
    public static OutputFormat Of(string? path, string contents, params OutputFormat[] allowed)
    {
        OutputFormat format = Path.GetExtension(path)?.ToLowerInvariant() switch
        {
            ".npy" => OutputFormat.NumPy,
            ".h5" or ".hdf5" or ".hdf" or ".he5" => OutputFormat.Hdf5,
            ".nc" or ".nc4" or ".netcdf" => OutputFormat.NetCdf,
            ".csv" or ".tsv" or ".txt" => OutputFormat.Table,
            ".npz"
            or ".vlsv"
            or ".cdf"
            or ".mat"
            or ".zarr"
            or ".bp"
            or ".fits"
            or ".vtk"
            or ".json"
            or ".parquet"
            or ".xlsx"
            or ".png"
            or ".gz"
            or ".zip" => OutputFormat.Other,
            _ => OutputFormat.Unnamed,
        };
        return format == OutputFormat.Unnamed || allowed.Contains(format)
            ? format
            : throw new ArgumentException(
                $"{path}: {contents} cannot be written as {Path.GetExtension(path)}. End the name in {string.Join(" or ", allowed.Select(ExtensionOf))}."
            );
    }

    private static string ExtensionOf(OutputFormat format) =>
        format switch
        {
            OutputFormat.NumPy => ".npy",
            OutputFormat.Hdf5 => ".h5",
            OutputFormat.NetCdf => ".nc",
            _ => ".csv",
        };
}
