using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>An array of a file, and what its numbers mean.</summary>
internal sealed record Variable(StoredArray Array, Packing Packing)
{
    /// <summary>What the file says of each dimension, or none.</summary>
    public Dimension[] Dimensions { get; init; } = [];

    /// <summary>What the file says that is not applied, for people.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>All the values of a short array, or only NaN if any is missing.</summary>
    public double[] ReadAll()
    {
        double[] values = new double[(int)StoredArray.SizeOf(Array.Shape)];
        Array.Read(Piece.Around(0, Array.Shape, values.Length).Runs, values);
        return Packing.Unpack(values, missing: null) < 0 ? values : [.. values.Select(_ => double.NaN)];
    }
}

/// <summary>A dimension's name, and the way to its coordinates, which are read only if it is a velocity.</summary>
internal sealed record Dimension(string Name, Func<Coordinates?> Read);

/// <summary>The nodes of a dimension, and the two ends of each one's bin if the file has them.</summary>
internal sealed record Coordinates(double[] Nodes, double[]? Bounds = null, string Units = "")
{
    /// <summary>Reads a coordinate variable, and the variable that its <c>bounds</c> names.</summary>
    public static Coordinates Of(Variable nodes, IAttributes attributes, Func<string, Entry?> find)
    {
        Entry? bounds = attributes.Texts("bounds") is [string name] ? find(name) : null;
        bool fits = bounds is { Type: not null, Shape: [long count, 2] } && count == nodes.Array.Shape[0];
        return new Coordinates(
            nodes.ReadAll(),
            fits ? bounds!.Open().ReadAll() : null,
            attributes.Texts("units").FirstOrDefault() ?? ""
        );
    }
}

/// <summary>An array that a file lists. Its type is null if it is not plain numbers.</summary>
internal sealed record Entry(string Name, long[] Shape, NumberType? Type, Func<Variable> Open)
{
    /// <summary>What it is, if it is not plain numbers.</summary>
    public string Kind { get; init; } = "not numbers";

    public double Size => StoredArray.SizeOf(Shape);

    public override string ToString() => $"{Refusal.Quote(Name)} ({string.Join(", ", Shape.Take(16))})";
}

/// <summary>A file of named arrays.</summary>
internal abstract class Container : IDisposable
{
    /// <summary>The format, for people.</summary>
    public abstract string Format { get; }

    public abstract IReadOnlyList<Entry> Entries { get; }

    public virtual Entry? Find(string name) => Entries.FirstOrDefault(entry => entry.Name == name.TrimStart('/'));

    public virtual void Dispose() { }
}
