using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// The members of a tile before their moments are put back: one tensor of √f, or of f if they are signed, and each one's
/// scale and patches. A lone cell is a tile of one. See docs/file-format.md.
/// </summary>
internal sealed class TileBody(TileWorkspace workspace)
{
    private readonly IntegerModel _model = new();

    public Box Box { get; set; }

    /// <summary>The tile's own shape if all its cells are members, and else a row.</summary>
    public Shape Members { get; set; }

    public bool IsSigned { get; set; }

    public double Step { get; set; }

    /// <summary>The binary places of <see cref="Octaves"/>.</summary>
    public int ScalePlaces { get; set; }

    /// <summary>The base-2 logarithm of each member's scale, in fixed point.</summary>
    public long[] Octaves { get; } = new long[workspace.Cells];

    public QuantisedTensor Quantised { get; } = new(workspace);

    public Patches ErrorPatches { get; } = new(workspace);

    public Patches TailPatches { get; } = new(workspace);

    public TuckerTensor Tensor => Quantised.Tensor;

    /// <summary>Whether the tensor is a product of one factor for each mode.</summary>
    public bool IsProduct => Tensor.Core.Length == 1;

    /// <summary>A member's part of the tile, for reports.</summary>
    public RecordSummary SummaryWith(int terms) =>
        new((Tensor.Ranks[0], Tensor.Ranks[1], Tensor.Ranks[2]), terms + (Tensor.Core.Length / Members.Count));

    public double ScaleOf(int member) => Math.Pow(2, Math.ScaleB(Octaves[member], -ScalePlaces));

    /// <summary>Gives each member a core of its own, in the workspace's work array.</summary>
    public void ExpandSpace()
    {
        if (Members.Count > 1)
        {
            Tensor.Expand(Tensor.Core, TuckerTensor.SpaceModes, workspace.Work.Span, workspace.Other.Span);
        }
    }

    /// <summary>Writes a member with no patch, in units of its scale. <see cref="ExpandSpace"/> comes first.</summary>
    public void ExpandPlain(int member, Span<double> g)
    {
        int length = Tensor.StepOf(3);
        ReadOnlySpan<double> core =
            Members.Count > 1 ? workspace.Work.Span.Slice(member * length, length) : Tensor.Core;
        Tensor.Expand(core, TuckerTensor.VelocityModes, g, workspace.Other.Span);
        FromSteps(g);
    }

    /// <summary>The same, with its patches.</summary>
    public void Expand(int member, Span<double> g)
    {
        ExpandPlain(member, g);
        ErrorPatches.Apply(member, g, IsSigned);
        TailPatches.Apply(member, g, IsSigned);
    }

    /// <summary>Turns the tensor's values into a member's.</summary>
    public void FromSteps(Span<double> g)
    {
        if (IsSigned)
        {
            Fields.Scale(g, Step, g);
        }
        else
        {
            BoxFields.SquarePositive(g, Step);
        }
    }

    public void Write(ref RangeEncoder coder)
    {
        TryCodeSettings(ref coder);
        _model.WriteAfresh(ref coder, Octaves, Members, MemoryMarshal.Cast<double, long>(workspace.Other.Span));
        Quantised.Write(ref coder);
        WritePatches(ref coder);
    }

    public void WritePatches(ref RangeEncoder coder)
    {
        ErrorPatches.Write(ref coder, Box.Shape, Members);
        TailPatches.Write(ref coder, Box.Shape, Members);
    }

    /// <summary>Reads a body whose <see cref="Members"/> are set. False if it fits neither the grid nor the room.</summary>
    public bool TryRead(ref RangeDecoder coder)
    {
        if (!TryCodeSettings(ref coder))
        {
            return false;
        }

        _model.ReadAfresh(ref coder, Octaves, Members);
        Tensor.SetCounts(Box.Shape, Members);
        return Quantised.TryRead(ref coder)
            && ErrorPatches.TryRead(ref coder, Box.Shape, Members)
            && TailPatches.TryRead(ref coder, Box.Shape, Members);
    }

    private bool TryCodeSettings<T>(ref T coder)
        where T : struct, ICoder, allows ref struct
    {
        if (Box.Code(ref coder, workspace.Grid) is not Box box)
        {
            return false;
        }

        Box = box;
        IsSigned = coder.Below(2, IsSigned ? 1 : 0) == 1;
        Step = Levels.CodeStep(ref coder, Step);
        ScalePlaces = coder.Below(64, ScalePlaces);
        return workspace.Holds(box.Shape, Members.Count);
    }
}
