using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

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
    public virtual VelocityGrid? Grid => null;

    /// <summary>Empty unless the file has them.</summary>
    public virtual long[] CellIds => [];

    /// <summary>Reads a cell's stored numbers at every so many nodes, x-fastest.</summary>
    public abstract void Read(int cell, int stride, Span<double> f);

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
