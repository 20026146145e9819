using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Picks the cells of a tile that can share, and scales them so that one step costs each the same error.</summary>
internal sealed class TileMembers(TileRoom room, SharedPart part)
{
    // Scales within this many octaves are made equal, which keeps the tensor as smooth as the data.
    private const double AlikeOctaves = 0.5;

    private readonly AlignedBuffer _originals = room.NewBuffer();
    private readonly Kind[] _kinds = new Kind[room.Cells];
    private readonly double[] _peaks = new double[room.Cells];
    private readonly double[] _octaves = new double[room.Cells];
    private readonly int[] _cells = new int[room.Cells];

    private enum Kind : byte
    {
        /// <summary>Empty, not finite, or near the ends of the doubles.</summary>
        Unfit,
        Positive,
        Signed,
    }

    /// <summary>Which cell of the tile each member is.</summary>
    public ReadOnlySpan<int> Cells => _cells.AsSpan(0, part.Members.Count);

    /// <summary>On the part's box, in units of the member's scale.</summary>
    public Span<double> OriginalOf(int member) =>
        _originals.Span.Slice(member * part.Box.Shape.Count, part.Box.Shape.Count);

    public double PeakOf(int member) => _peaks[_cells[member]] / part.ScaleOf(member);

    /// <summary>Sets the part's members, box, sign and scales. False if there is nothing to share.</summary>
    public bool TryLoad(in Tile tile, double tolerance)
    {
        Kind chosen = Classify(tile);
        Box? union = null;
        int members = 0;
        for (int cell = 0; cell < tile.Cells.Count; cell++)
        {
            if (_kinds[cell] == chosen)
            {
                _cells[members++] = cell;
                union = Box.Union(union, Box.Around(tile[cell], tile.Window));
            }
        }

        if (members < 2 || union is not Box box || !room.Holds(box.Shape, members))
        {
            return false;
        }

        part.Box = box;
        part.Members = members == tile.Cells.Count ? tile.Cells : new Shape(members);
        part.IsSigned = chosen == Kind.Signed;
        for (int member = 0; member < members; member++)
        {
            box.Gather(tile[_cells[member]], tile.Window, OriginalOf(member));
            _octaves[member] = IdealOctave(member);
        }

        Scale(_octaves.AsSpan(0, members), tolerance);
        return true;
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
                !range.IsFinite || range.Peak is not (> 1e-280 and < 1e280) ? Kind.Unfit
                : range.IsSigned ? Kind.Signed
                : Kind.Positive;
            lead += kinds[cell] == Kind.Signed ? 1 : 0;
            lead -= kinds[cell] == Kind.Positive ? 1 : 0;
        }

        return lead > 0 ? Kind.Signed : Kind.Positive;
    }

    // An error δ in √f is a relative error of 2δ·√(Σf/Σf²) in f.
    private double IdealOctave(int member)
    {
        double peak = _peaks[_cells[member]];
        Span<double> f = part.Work[..part.Box.Shape.Count];
        Fields.Scale(OriginalOf(member), 1 / peak, f);
        double squares = ShortVector.Dot(f, f);
        double scale = part.IsSigned ? Math.Sqrt(squares / f.Length) : squares / Sum(f);
        return Math.Log2(peak * scale);
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    private void Scale(Span<double> octaves, double tolerance)
    {
        FieldRange range = Fields.Survey(octaves);
        bool areAlike = range.Most - range.Least < AlikeOctaves;

        // Rounding a scale must not look like detail to the tensor.
        part.ScalePlaces = areAlike ? 0 : 1 - Math.ILogB(tolerance);
        for (int member = 0; member < octaves.Length; member++)
        {
            part.Octaves[member] = (long)
                Math.Round(Math.ScaleB(areAlike ? range.Least : octaves[member], part.ScalePlaces));
            Fields.Scale(OriginalOf(member), 1 / part.ScaleOf(member), OriginalOf(member));
        }
    }
}
