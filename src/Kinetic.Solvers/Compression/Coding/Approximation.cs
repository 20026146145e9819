using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>One cell on its box, in units that bring its peak near 1, and the latest try at rounding its nodes.</summary>
internal sealed class Approximation(VelocityGrid grid, AlignedBuffer original, AlignedBuffer values)
{
    private readonly IntegerModel _model = new();
    private double _floor;

    public Box Box { get; private set; }

    public Levels Levels { get; private set; }

    /// <summary>Whether negative values are kept, and not taken for noise.</summary>
    public bool IsSigned { get; set; }

    public ReadOnlySpan<double> Original => original.Span[..Box.Shape.Count];

    public Span<double> Values => values.Span[..Box.Shape.Count];

    // The integers share the values' memory, since each is made from the other or is needed only after it.
    private Span<long> Integers => MemoryMarshal.Cast<double, long>(Values);

    /// <summary>Takes in a cell as it is, from its values on a window.</summary>
    public void Load(ReadOnlySpan<double> f, Box window, Box box)
    {
        Box = box;
        Levels = default;
        box.Gather(f, window, original.Span);
    }

    /// <summary>Divides the cell that was loaded by a power of two.</summary>
    public void Normalise(int exponent)
    {
        Levels = new Levels(default, exponent);
        Fields.Scale(Original, Math.ScaleB(1, -exponent), original.Span);
    }

    /// <summary>
    /// Chooses the levels, for <see cref="Make"/> or <see cref="Write"/>. Values at or below a floor become 0.
    /// </summary>
    public void Choose(Form form, double step, double floor = 0, long offset = 0)
    {
        Levels = new Levels(form, Levels.Exponent, Levels.Storable(step), offset);
        _floor = floor;
    }

    /// <summary>Chooses levels that lose nothing, for a cell that is as it was loaded.</summary>
    public void ChooseExact(bool isModelled)
    {
        Levels exact = isModelled ? Levels.Exact(Original) : new Levels(Form.Stored);
        if (exact.Form == Form.Linear)
        {
            Normalise(exact.Exponent);
        }

        Levels = exact;
        IsSigned = true;
        _floor = 0;
    }

    /// <summary>Fills <see cref="Values"/> as a decoder would, before the correction.</summary>
    public void Make()
    {
        Levels.Quantise(Original, _floor, IsSigned, Integers);
        Levels.Restore(Values);
    }

    /// <summary>Writes all of a record but its correction. That uses up <see cref="Values"/>.</summary>
    public void Write(ref RangeEncoder coder)
    {
        coder.Below(CellDecoder.FormCodes, (int)Levels.Form);
        Box.Code(ref coder, grid);
        Levels.Code(ref coder);
        if (Levels.Form == Form.Stored)
        {
            foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(Original))
            {
                coder.Bits(bits, 64);
            }
        }
        else
        {
            WriteNodes(ref coder, 0, Box.Shape.Z);
        }
    }

    /// <summary>Writes some planes at the chosen levels.</summary>
    public void WriteNodes(ref RangeEncoder coder, int firstPlane, int planes)
    {
        Shape shape = Box.Shape with { Z = planes };
        Span<long> integers = Integers[..shape.Count];
        Levels.Quantise(Original.Slice(firstPlane * shape.Step(2), shape.Count), _floor, IsSigned, integers);
        _model.Reset();
        _model.Write(ref coder, integers, shape);
    }
}
