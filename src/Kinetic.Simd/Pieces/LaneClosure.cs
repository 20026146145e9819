using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>Which of a lane's moments: the gas's own, or those to order 1 of a quantity that it carries.</summary>
internal enum MomentSet
{
    Gas,
    Carried,
}

/// <summary>
/// The maximum-entropy closure of several pieces at once, one in each lane of a register. Load the lanes, solve, and
/// then ask for what is needed. A lane's results depend on nothing but what was loaded into it.
/// </summary>
internal abstract unsafe class LaneClosure
{
    private readonly PieceNodes?[] _pieces;

    protected LaneClosure(PiecePlan plan, int lanes)
    {
        Plan = plan;
        Lanes = lanes;
        Searches = new LineSearch[lanes];
        _pieces = new PieceNodes?[lanes];
    }

    public PiecePlan Plan { get; }

    public int Lanes { get; }

    /// <summary>How the last solve went in each lane.</summary>
    public LineSearch[] Searches { get; }

    /// <summary>Four rows for a weighted sum: the weight is max(0, c₀ + c·v).</summary>
    public LaneRows Weight { get; protected init; }

    /// <summary>Two rows for a sum on a face: its velocity, and the weight that takes the place of the nodes'.</summary>
    public LaneRows Face { get; protected init; }

    protected Arena Arena { get; } = new();

    protected LaneRows Constants { get; init; }

    protected LaneRows Backgrounds { get; init; }

    protected LaneRows States { get; init; }

    /// <summary>The widest closure of this process. Floats have twice the lanes, where there are vectors at all.</summary>
    /// <param name="plan">Its plan.</param>
    /// <param name="isSingle">Whether it is in floats.</param>
    /// <param name="pieces">The most that it is asked to solve at once.</param>
    /// <remarks>Four lanes are too few to hide the loops around a small sweep, so two such registers go together.</remarks>
    public static LaneClosure Create(PiecePlan plan, bool isSingle, int pieces) =>
        (VectorWidth.Lanes, isSingle) switch
        {
            (8, true) => new LaneClosure<Pair<Lanes512>, Singles512>(plan),
            (4, true) => new LaneClosure<Pair<Lanes256>, Singles256>(plan),
            (2, true) => new LaneClosure<Pair<Lanes128>, Singles128>(plan),
            (8, _) => new LaneClosure<Lanes512, Lanes512>(plan),
            (4, _) when pieces > 4 && plan.Axes.Length < 3 => new LaneClosure<Pair<Lanes256>, Pair<Lanes256>>(plan),
            (4, _) => new LaneClosure<Lanes256, Lanes256>(plan),
            (2, _) => new LaneClosure<Lanes128, Lanes128>(plan),
            _ => new LaneClosure<Lanes64, Lanes64>(plan),
        };

    /// <summary>Where a set's moments go before a solve. <see cref="FindNext"/> puts those of the next order after them.</summary>
    public abstract LaneRows Given(MomentSet set);

    /// <summary>Where <see cref="FindWeighted"/> leaves its moments.</summary>
    public abstract LaneRows Weighted(MomentSet set);

    /// <param name="lane">The lane, whose moments are written to <see cref="Given"/>.</param>
    /// <param name="piece">Its piece.</param>
    /// <param name="background">The density that is added to keep f₀ off the edge of what the nodes can hold.</param>
    /// <param name="state">What the piece's last solve left, or nothing. It is only a first guess.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(int lane, PieceNodes piece, double background, ReadOnlySpan<double> state)
    {
        if (_pieces[lane] != piece)
        {
            _pieces[lane] = piece;
            Constants.Write(lane, piece.Column);
        }

        Backgrounds[0, lane] = background;
        States[0, lane] = 0;
        States.Write(lane, state);
    }

    /// <summary>Writes a lane's state after a solve. Its values are finite, so any copy keeps their bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save(int lane, Span<double> state) => States.Read(lane, state);

    /// <summary>Solves the first lanes for f₀, to a decrement.</summary>
    public abstract void Solve(int lanes, double tolerance, int mostSweeps);

    /// <summary>Finds the polynomials that give a set of moments over f₀.</summary>
    /// <param name="set">The set.</param>
    /// <param name="hasBackground">
    /// Whether they are fitted to the gas and its background, whose own sums are then taken from the results. The two
    /// together then move as a non-negative f does, so they stay feasible. Otherwise they are fitted to the set alone.
    /// </param>
    public abstract void Fit(MomentSet set, bool hasBackground);

    /// <summary>
    /// Sets the background to 0 in each lane where the gas can be fitted alone. That is where Σ f₀·δp², a quarter of which
    /// bounds the negative mass of f₀·(1 + δp), is at most some density.
    /// </summary>
    public abstract void DropBackgrounds(double most);

    /// <summary>Finds a fitted set's moments to the next order.</summary>
    public abstract void FindNext(MomentSet set);

    /// <summary>Finds the whole flux along the slope of the <see cref="Weight"/>, after <see cref="FindNext"/>.</summary>
    public abstract LaneRows FindFlux(MomentSet set);

    /// <summary>Sums f₀ under the <see cref="Weight"/>: over the nodes, or on the <see cref="Face"/> across an axis.</summary>
    public abstract void SumWeighted(int? faceAxis = null);

    /// <summary>Finds a fitted set's moments under the weight of the last sum. One on a face must have no background.</summary>
    public abstract void FindWeighted(MomentSet set, bool hasBackground);

    /// <summary>The solution on one plane of the third axis, at unit mass. A row of it has <paramref name="pitch"/> values.</summary>
    public abstract LaneRows Plane(int plane, out int pitch);

    protected PieceNodes PieceIn(int lane) => _pieces[lane]!;
}
