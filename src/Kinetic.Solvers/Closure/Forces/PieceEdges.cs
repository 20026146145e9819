using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Forces;

/// <summary>Where the pieces end, and what that means for a motion.</summary>
internal sealed class PieceEdges
{
    public const int MostSteps = 100_000;

    // A strip is at most this share of the spacing of the nodes about its cut.
    private const double WidestStrip = 0.5;

    // With one solve, what crosses two cuts at once is misplaced. That is negligible up to this share of the widest strips' corner.
    private const double LargestCorner = 0.02;

    // A Gaussian of its own moments must leave less than this share of a cell beyond the grid's end.
    private const double MostBeyond = 1e-3;

    private readonly VelocityPieces _pieces;
    private readonly int[] _entropyAxes;
    private readonly double[] _widestStrips;
    private readonly (Vector3D Low, Vector3D High) _whole;

    public PieceEdges(VelocityPieces pieces, int[] entropyAxes)
    {
        _pieces = pieces;
        _entropyAxes = entropyAxes;
        Vector3D Corner(int x, int y, int z) => new(pieces[0].EdgeOf(x), pieces[1].EdgeOf(y), pieces[2].EdgeOf(z));
        Boxes = Array.ConvertAll(pieces.Places, at => (Corner(at.X, at.Y, at.Z), Corner(at.X + 1, at.Y + 1, at.Z + 1)));
        _whole = (Boxes[0].Low, Boxes[^1].High);

        // A piece has at least three nodes. Gauss rules crowd theirs at its ends, so three gaps are averaged.
        double Spacing(int axis, int above) =>
            (pieces.Grid[axis].Nodes[above + 1] - pieces.Grid[axis].Nodes[above - 2]) / 3;
        double WidestAlong(int axis) =>
            Enumerable
                .Range(1, pieces[axis].Count - 1)
                .Select(slab => WidestStrip * Spacing(axis, pieces[axis].StartOf(slab)))
                .DefaultIfEmpty(double.PositiveInfinity)
                .Min();
        _widestStrips = [WidestAlong(0), WidestAlong(1), WidestAlong(2)];
    }

    public (Vector3D Low, Vector3D High)[] Boxes { get; }

    /// <summary>The piece beyond one's upper or lower face, or −1 at the grid's end.</summary>
    public int Beyond(int piece, int axis, bool isUpper)
    {
        (int x, int y, int z) = _pieces.Places[piece];
        (int slab, int step) =
            axis == 0 ? (x, 1)
            : axis == 1 ? (y, _pieces[0].Count)
            : (z, _pieces[0].Count * _pieces[1].Count);
        return isUpper ? (slab + 1 < _pieces[axis].Count ? piece + step : -1) : (slab > 0 ? piece - step : -1);
    }

    /// <summary>Whether a motion takes gas out through a face of a piece.</summary>
    public bool Crosses(in Motion motion, int piece, int axis, bool isUpper)
    {
        (double least, double most) = motion.IsTurning
            ? motion.RangeAlong(axis, Boxes[piece].Low, Boxes[piece].High)
            : (motion.Change[axis], motion.Change[axis]);
        return isUpper ? most > 0 : least < 0;
    }

    /// <summary>Null if the motion is not finite, leaves an axis of one node, or would take over <see cref="MostSteps"/>.</summary>
    public ForcePlan? PlanFor(in Motion motion)
    {
        (double longest, double second, bool needsAllAxes) = (0, 0, false);
        for (int axis = 0; axis < 3; axis++)
        {
            (double least, double most) = motion.RangeAlong(axis, _whole.Low, _whole.High);
            double reach = Math.Max(-least, most);
            if (!double.IsFinite(reach) || (_pieces.Grid[axis].Count == 1 && reach > 0))
            {
                return null;
            }

            double strips = reach / _widestStrips[axis];
            (longest, second) = (Math.Max(longest, strips), Math.Max(second, Math.Min(longest, strips)));
            for (int other = 0; other < 3 && strips > 0 && motion.IsTurning; other++)
            {
                needsAllAxes |=
                    motion.SlopeAlong(axis)[other] != 0
                    && _pieces.Grid[other].Count > 1
                    && !_entropyAxes.Contains(other);
            }
        }

        int steps = (int)Math.Clamp(Math.Ceiling(longest), 1, MostSteps + 1);
        bool hasTwoStages = longest > 0 && (motion.IsTurning || longest * second > LargestCorner * steps);
        return steps > MostSteps
            ? null
            : new(motion.Over(steps), motion == default ? 0 : steps, hasTwoStages, needsAllAxes);
    }

    /// <summary>Whether a motion has brought more than a trace of a cell up to an end of the grid.</summary>
    public bool IsPressed(in Motion motion, ReadOnlySpan<double> moments)
    {
        int count = moments.Length / _pieces.Count;
        (double density, double beyond) = (0, 0);
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            ReadOnlySpan<double> m = moments.Slice(piece * count, count);
            density += m[0];
            for (int face = 0; face < 6 && m[0] > 0; face++)
            {
                (int axis, bool isUpper) = (face / 2, face % 2 == 1);
                if (Crosses(motion, piece, axis, isUpper) && Beyond(piece, axis, isUpper) < 0)
                {
                    double mean = m[1 + axis] / m[0];
                    double variance = Math.Max((m[Bulk.Squares[axis]] / m[0]) - (mean * mean), 0);
                    double gap = isUpper ? _whole.High[axis] - mean : mean - _whole.Low[axis];
                    beyond += m[0] * (gap > 0 ? Math.Exp(-gap * gap / (2 * variance)) / 2 : 1);
                }
            }
        }

        return beyond > MostBeyond * density;
    }
}
