using System.Numerics.Tensors;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Picks the cells of a tile that can share, and scales them so that one step costs each the same error.</summary>
internal sealed class TileMembers(TileWorkspace workspace, TileBody body, AlignedBuffer originals)
{
    // A finer step would code only round-off.
    private const double FinestShare = 1e-14;

    // Scales within this many octaves are made equal, which keeps the tensor as smooth as the data.
    private const double AlikeOctaves = 0.5;

    private readonly Kind[] _kinds = new Kind[workspace.Cells];
    private readonly double[] _peaks = new double[workspace.Cells];
    private readonly double[] _tolerances = new double[workspace.Cells];
    private readonly double[] _octaves = new double[workspace.Cells];
    private readonly int[] _cells = new int[workspace.Cells];

    private enum Kind : byte
    {
        /// <summary>Empty, not finite, near the ends of the doubles, or to be kept exactly.</summary>
        Unfit,
        Positive,
        Signed,
    }

    /// <summary>Which cell of the tile each member is.</summary>
    public ReadOnlySpan<int> Cells => _cells.AsSpan(0, body.Members.Count);

    /// <summary>The geometric mean of the members'.</summary>
    public double Tolerance { get; private set; }

    /// <summary>About the step that gives a member a relative error of 1.</summary>
    public double StepUnit { get; private set; }

    /// <summary>Below this, the tensor's round-off outweighs a step, and its integers could overflow.</summary>
    public double LeastStep => FinestShare * StepUnit;

    /// <summary>On the body's box, in units of the member's scale.</summary>
    public Span<double> OriginalOf(int member) =>
        originals.Span.Slice(member * body.Box.Shape.Count, body.Box.Shape.Count);

    public double ToleranceOf(int member) => _tolerances[member];

    public double PeakOf(int member) => _peaks[_cells[member]] / body.ScaleOf(member);

    /// <summary>Sets the body's members, box, sign and scales. False if there is nothing to share.</summary>
    public bool TryLoad(in Tile tile)
    {
        Kind chosen = Classify(tile);
        Box? union = null;
        int members = 0;
        for (int cell = 0; cell < tile.Cells.Count; cell++)
        {
            if (_kinds[cell] == chosen)
            {
                _tolerances[members] = tile.Tolerances[cell];
                _cells[members++] = cell;
                union = union == tile.Window ? union : Box.Union(union, Box.Around(tile[cell], tile.Window));
            }
        }

        if (members < 2 || union is not Box box || !workspace.Holds(box.Shape, members))
        {
            return false;
        }

        body.Box = box;
        body.Members = members == tile.Cells.Count ? tile.Cells : new Shape(members);
        body.IsSigned = chosen == Kind.Signed;
        Tolerance = MeanOf(_tolerances.AsSpan(0, members));
        for (int member = 0; member < members; member++)
        {
            box.Gather(tile[_cells[member]], tile.Window, OriginalOf(member));
            _octaves[member] = IdealOctave(member, _peaks[_cells[member]]);
            _octaves[member] += (body.IsSigned ? 1 : 2) * Math.Log2(_tolerances[member] / Tolerance);
        }

        Scale(_octaves.AsSpan(0, members));
        StepUnit = 1;
        return true;
    }

    /// <summary>Takes a lone cell whose values are among the originals already, in units of a power of two.</summary>
    public void Adopt(Box box, bool isSigned, int exponent, double peak, double tolerance)
    {
        Tolerance = _tolerances[0] = tolerance;
        body.Box = box;
        body.Members = new Shape(1);
        body.IsSigned = isSigned;
        body.ScalePlaces = 0;
        body.Octaves[0] = exponent;
        _cells[0] = 0;
        _peaks[0] = peak;
        StepUnit = Math.Pow(2, IdealOctave(0, PeakOf(0)) / (isSigned ? 1 : 2));
    }

    /// <summary>Writes what the tensor stands for: each member's √f, or its f if they are signed.</summary>
    public void CopyRoots(Span<double> values)
    {
        ReadOnlySpan<double> all = originals.Span[..(body.Box.Shape.Count * body.Members.Count)];
        if (body.IsSigned)
        {
            all.CopyTo(values);
        }
        else
        {
            BoxFields.RootOfPositive(all, values[..all.Length]);
        }
    }

    private static double MeanOf(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += Math.Log2(value / values[0]);
        }

        return values[0] * Math.Pow(2, sum / values.Length);
    }

    /// <summary>Returns the commoner kind.</summary>
    private Kind Classify(in Tile tile)
    {
        Span<Kind> kinds = _kinds.AsSpan(0, tile.Cells.Count);
        int lead = 0;
        for (int cell = 0; cell < kinds.Length; cell++)
        {
            FieldRange range = Fields.Survey(tile[cell]);
            _peaks[cell] = range.Peak;
            kinds[cell] =
                !range.IsFinite
                || range.Peak is not (> Limits.Tiny and < Limits.Huge)
                || tile.Tolerances[cell] < Limits.LeastTolerance
                    ? Kind.Unfit
                : range.Least < 0 ? Kind.Signed
                : Kind.Positive;
            lead += kinds[cell] == Kind.Signed ? 1 : 0;
            lead -= kinds[cell] == Kind.Positive ? 1 : 0;
        }

        return lead > 0 ? Kind.Signed : Kind.Positive;
    }

    // An error δ in √f is a relative error of 2δ·√(Σf/Σf²) in f.
    private double IdealOctave(int member, double peak)
    {
        Span<double> f = workspace.Work.Span[..body.Box.Shape.Count];
        Fields.Scale(OriginalOf(member), 1 / peak, f);
        double squares = ShortVector.Dot(f, f);
        double scale = body.IsSigned
            ? Math.Sqrt(squares / f.Length)
            : squares / TensorPrimitives.SumOfMagnitudes<double>(f);
        return Math.Log2(peak * scale);
    }

    private void Scale(Span<double> octaves)
    {
        FieldRange range = Fields.Survey(octaves);
        bool areAlike = range.Most - range.Least < AlikeOctaves;

        // Rounding a scale must not look like detail to the tensor.
        body.ScalePlaces = areAlike ? 0 : 1 - Math.ILogB(Tolerance);
        for (int member = 0; member < octaves.Length; member++)
        {
            body.Octaves[member] = (long)
                Math.Round(Math.ScaleB(areAlike ? range.Least : octaves[member], body.ScalePlaces));
            Fields.Scale(OriginalOf(member), 1 / body.ScaleOf(member), OriginalOf(member));
        }
    }
}
