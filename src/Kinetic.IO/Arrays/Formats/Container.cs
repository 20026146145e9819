using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>An array of a file, and what its numbers mean.</summary>
internal sealed record Variable(StoredArray Array, Packing Packing)
{
    /// <summary>What the file says that is not applied, for people.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>All the values of a short array, with NaN for any that is missing.</summary>
    public double[] ReadAll()
    {
        double[] values = Array.ReadAll();
        for (int done = 0; Packing.Unpack(values.AsSpan(done), missing: null) is >= 0 and int missing; done++)
        {
            done += missing;
            values[done] = double.NaN;
        }

        return values;
    }
}

/// <summary>An array that a file lists. Its type is null if it is not plain numbers.</summary>
internal sealed record Entry(string Name, long[] Shape, NumberType? Type, Func<Variable> Open)
{
    /// <summary>What it is, if it is not plain numbers.</summary>
    public string Kind { get; init; } = "not numbers";

    public Lazy<AttributeSet> Attributes { get; init; } = new(AttributeSet.None);

    /// <summary>One for each dimension, or none if the format has no such thing.</summary>
    public Lazy<DimensionTag[]> Tags { get; init; } = new([]);

    /// <summary>Reads what doubles cannot hold: text, or integers of 64 bits. Null for anything else.</summary>
    public Func<Array?> ReadUnconverted { get; init; } = () => null;

    public double Size => StoredArray.SizeOf(Shape);

    /// <summary>Its name within its group.</summary>
    public string Leaf => LeafOf(Name);

    /// <summary>The path of its group, which is empty or ends in a slash.</summary>
    public string Folder => Name[..^Leaf.Length];

    public static string LeafOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    public override string ToString() => $"{Refusal.Quote(Name)} ({string.Join(", ", Shape.Take(16))})";
}

/// <summary>How a file marks a dimension of an array.</summary>
/// <param name="Label">Its own name there, if any.</param>
/// <param name="Scales">The paths of the netCDF dimension or the HDF5 scales that it lies along.</param>
internal sealed record DimensionTag(string Label, string[] Scales)
{
    public bool IsSame(DimensionTag other) =>
        Scales.Intersect(other.Scales).Any() || (Label.Length > 0 && Label == other.Label);
}

/// <summary>A file of named arrays.</summary>
internal abstract class Container : IDisposable
{
    /// <summary>The format, for people.</summary>
    public abstract string Format { get; }

    public abstract IReadOnlyList<Entry> Entries { get; }

    public virtual Entry? Find(string name) => Entries.FirstOrDefault(entry => entry.Name == name.TrimStart('/'));

    /// <summary>The attributes of a group, whose path is empty or ends in a slash.</summary>
    public virtual AttributeSet AttributesOf(string folder) => AttributeSet.None;

    public virtual void Dispose() { }
}
