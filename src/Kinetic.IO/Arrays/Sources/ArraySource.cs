using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.IO.Files;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>One kind of array file. Any thread may read.</summary>
internal abstract class ArraySource : IDisposable
{
    public abstract ArrayLayout Layout { get; }

    /// <summary>The format and the type of the values, for people.</summary>
    public abstract string Description { get; }

    /// <summary>Whether the first dimension is the fastest.</summary>
    public virtual bool IsFortran => false;

    /// <summary>Reads whole planes of a cell's slowest axis, in the file's order.</summary>
    public abstract void Read(int cell, int firstPlane, int planes, Span<double> values);

    public abstract void Dispose();

    protected static ArrayLayout LayoutOf(string path, long[] shape, string? axes)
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

    /// <summary>Turns the values of some size at the start of a span into its doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Decode(Span<double> values, int size, bool isBigEndian)
    {
        if (isBigEndian)
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(values);
            for (int i = 0; i < values.Length; i++)
            {
                bytes.Slice(i * size, size).Reverse();
            }
        }

        Span<float> narrow = MemoryMarshal.Cast<double, float>(values);
        for (int i = values.Length - 1; size == sizeof(float) && i >= 0; i--)
        {
            values[i] = narrow[i];
        }
    }
}
