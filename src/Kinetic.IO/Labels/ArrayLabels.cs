using System.Collections.ObjectModel;

namespace Kinetic.IO;

/// <summary>The names, coordinates and attributes that go with an array of cells, as netCDF and xarray have them.</summary>
/// <remarks>The value of an attribute is a string, a number, or an array of either.</remarks>
public sealed class ArrayLabels
{
    /// <summary>
    /// A name for every dimension, or just for those that count cells. By default these are <c>cell</c>, or
    /// <c>cell_0</c>, <c>cell_1</c> and so on, and the velocities are <c>vx</c>, <c>vy</c> and <c>vz</c>.
    /// </summary>
    public IReadOnlyList<string> Dimensions { get; init; } = [];

    /// <summary>Positions, times and the like. Those of the velocities come from the grid, and need only be given for their attributes.</summary>
    public IReadOnlyList<Coordinate> Coordinates { get; init; } = [];

    /// <summary>The array's own, such as <c>units</c>.</summary>
    public IReadOnlyDictionary<string, object> Attributes { get; init; } = ReadOnlyDictionary<string, object>.Empty;

    /// <summary>The whole file's, such as <c>title</c>.</summary>
    public IReadOnlyDictionary<string, object> FileAttributes { get; init; } = ReadOnlyDictionary<string, object>.Empty;

    /// <summary>The coordinate of some name, or null.</summary>
    public Coordinate? Find(string name) => Coordinates.FirstOrDefault(coordinate => coordinate.Name == name);

    internal ArrayLabels With(IEnumerable<string> dimensions, IEnumerable<Coordinate> coordinates) =>
        new()
        {
            Dimensions = [.. dimensions],
            Coordinates = [.. coordinates],
            Attributes = Attributes,
            FileAttributes = FileAttributes,
        };
}
