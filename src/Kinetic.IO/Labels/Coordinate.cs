using System.Collections.ObjectModel;

namespace Kinetic.IO;

/// <summary>Values that label an array along some of its dimensions, such as the positions of its cells.</summary>
/// <param name="name">Its name.</param>
/// <param name="values">A flat array of numbers or strings, with the last dimension fastest.</param>
public sealed class Coordinate(string name, Array values)
{
    /// <summary>Its name.</summary>
    public string Name { get; } = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>A flat array of numbers or strings, with the last dimension fastest.</summary>
    public Array Values { get; } = values ?? throw new ArgumentNullException(nameof(values));

    /// <summary>
    /// By default the one dimension of its own name; a single value needs no such dimension, as a snapshot's time does not.
    /// The last may be one that the array lacks, as the two ends of bounds are.
    /// </summary>
    public IReadOnlyList<string> Dimensions { get; init; } = [name];

    /// <summary>Such as <c>units</c>. A value is a string, a number, or an array of either.</summary>
    public IReadOnlyDictionary<string, object> Attributes { get; init; } = ReadOnlyDictionary<string, object>.Empty;

    internal Coordinate With(
        Array? values = null,
        IEnumerable<string>? dimensions = null,
        IEnumerable<KeyValuePair<string, object>>? attributes = null
    ) =>
        new(Name, values ?? Values)
        {
            Dimensions = [.. dimensions ?? Dimensions],
            Attributes = (attributes ?? Attributes).ToDictionary(),
        };
}
