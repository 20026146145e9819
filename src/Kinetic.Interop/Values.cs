using CommunityToolkit.HighPerformance;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>An array of the caller's. With a row for each cell, it may be longer than a span can be.</summary>
internal readonly unsafe struct Values<T>(T* pointer, nuint length, string name)
    where T : unmanaged
{
    public T* Pointer { get; } =
        pointer is null && length > 0 ? throw new ArgumentException($"The pointer {name} is null.") : pointer;

    public nuint Length => length;

    public int Count =>
        length <= int.MaxValue
            ? (int)length
            : throw new ArgumentException($"The length of {name}, {length}, is beyond any that is needed.");

    public Span<T> Span => new(Pointer, Count);

    /// <summary>For an output whose length is only a limit.</summary>
    public Span<T> Start => new(Pointer, (int)Math.Min(length, int.MaxValue));

    public PinnedRows<T> Rows(int cells, int width) =>
        length == (ulong)cells * (ulong)width
            ? new(Pointer, width, pitch: width)
            : throw new ArgumentException(
                $"Expected {width} values of {name} for each of {cells} cells, but got {length} in all."
            );

    /// <summary>Rows whose width is whatever the length makes it.</summary>
    public PinnedRows<T> Rows(int cells) => Rows(cells, checked((int)(length / (nuint)Math.Max(cells, 1))));

    /// <summary>A row for each cell, or one that all share.</summary>
    public PinnedRows<T> EachOrOne(int cells, int width) =>
        length == (nuint)width ? new(Pointer, width, pitch: 0) : Rows(cells, width);

    /// <summary>The rows as the library's batches take them.</summary>
    public Span2D<T> Rows2D(int cells) => length == 0 ? default : new(Pointer, cells, Rows(cells).Width, pitch: 0);

    /// <summary>The same for a row for each cell, one that all share, or none.</summary>
    public Span2D<T> EachOrOne2D(int cells, int width) => Rows2D(length == (nuint)width ? 1 : cells);

    /// <summary>Writes values that must be exactly as many.</summary>
    public void Fill(ReadOnlySpan<T> values, string meaning)
    {
        Guard.Length(Span, values.Length, meaning, name);
        values.CopyTo(Span);
    }
}
