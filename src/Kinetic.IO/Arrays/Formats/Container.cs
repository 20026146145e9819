using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>An array of a file, and what its numbers mean.</summary>
internal sealed record Variable(StoredArray Array, Packing Packing);

/// <summary>An array that a file lists. Its type is null if it is not plain numbers.</summary>
internal sealed record Entry(string Name, long[] Shape, NumberType? Type, Func<Variable> Open)
{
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
