using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>The cells of one array. Any thread may read.</summary>
internal abstract class ArraySource : IDisposable
{
    public abstract ArrayLayout Layout { get; }

    /// <summary>The format and the type of the values, for people.</summary>
    public abstract string Description { get; }

    /// <summary>Whether the array was picked from several without being named.</summary>
    public bool WasPicked { get; init; }

    public virtual Packing Packing => Packing.Plain;

    /// <summary>Null unless the file has one.</summary>
    public virtual VelocityGrid? Grid => Axes?.Grid;

    /// <summary>Empty unless the file has them.</summary>
    public virtual long[] CellIds => [];

    /// <summary>What the file says of its dimensions, if it can.</summary>
    public FileAxes? Axes { get; init; }

    /// <summary>What the file says that is not applied.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Null if the format has no labels.</summary>
    public Func<FileLabels>? ReadLabels { get; init; }

    /// <summary>The cells that cost least when they are read together.</summary>
    public virtual Tiling Tiling => Tiling.Single(Layout.CellShape);

    /// <summary>Any further files that it reads, such as the parts of a cluster run.</summary>
    public virtual IEnumerable<string> Paths => [];

    /// <summary>The nodes outside which a cell is known to be zero, or null if there may be none.</summary>
    public virtual Box? WindowOf(int cell) => null;

    /// <summary>Reads a cell's stored numbers at every so many nodes, x-fastest.</summary>
    public abstract void Read(int cell, int stride, Span<double> f);

    /// <summary>Reads them at every node of a box that holds the cell's <see cref="WindowOf"/>.</summary>
    public virtual void Read(int cell, Box window, Span<double> f) => Read(cell, 1, f);

    public virtual void Dispose() { }

    public static ArrayLayout LayoutOf(string path, long[] shape, string? axes)
    {
        try
        {
            return new ArrayLayout(shape, axes);
        }
        catch (ArgumentException fault)
        {
            throw Refusal.Of(path, $"{fault.Message}", fault);
        }
    }
}
