namespace Kinetic.IO.Arrays.Formats;

/// <summary>What a file says of one dimension of an array.</summary>
/// <param name="Name">The name that tells what it measures, or nothing.</param>
/// <param name="Read">Reads its coordinates, if it has any.</param>
internal sealed record Dimension(string Name, Func<Coordinates?> Read)
{
    /// <summary>The dimension's own name, where <see cref="Name"/> is that of an auxiliary coordinate.</summary>
    public string OwnName { get; init; } = Name;

    /// <summary>The array of its coordinates.</summary>
    public Entry? List { get; init; }

    /// <summary>The velocity that its coordinates say they are, whatever their name.</summary>
    public char? Letter =>
        List?.Attributes.Value.Texts(Relations.VelocityAxis) is ["x" or "y" or "z"] and [string letter]
            ? letter[0]
            : null;

    public string Units => List?.Attributes.Value.Texts("units").FirstOrDefault() ?? "";
}

/// <summary>The nodes of a dimension, and their weights if the file has them.</summary>
internal sealed record Coordinates(double[] Nodes, double[]? Weights = null)
{
    /// <summary>Why the weights that the file promises cannot be had, or null.</summary>
    public string? WeightsFault { get; init; }
}
