namespace Kinetic.Solvers.Grids.Pieces;

/// <summary>One axis, cut into slabs of nodes.</summary>
internal sealed class AxisCuts
{
    // Nodes that are mirror images to this share of the fastest differ only by how they were computed.
    private const double RoundOff = 1e-12;

    private readonly VelocityAxis _axis;
    private readonly int _index;
    private readonly double[] _cuts;
    private readonly int[] _starts;
    private readonly bool _isSymmetric;

    public AxisCuts(VelocityAxis axis, ReadOnlySpan<double> cuts, int index)
    {
        _axis = axis;
        _index = index;
        _cuts = cuts.ToArray();
        double[] nodes = axis.Nodes.ToArray();
        _starts = [0, .. _cuts.Select(cut => nodes.Count(node => node < cut)), nodes.Length];
        for (int i = 0; i < _cuts.Length; i++)
        {
            if (!double.IsFinite(_cuts[i]) || (i > 0 && _cuts[i] <= _cuts[i - 1]))
            {
                throw Refusal($"The cuts of {Name} must be finite and increase, but cut {i} is {_cuts[i]}.");
            }
        }

        for (int slab = 0; slab < Count; slab++)
        {
            if (NodesOf(slab).Length == 0)
            {
                throw Refusal(
                    $"The piece of {Describe(slab)} has no nodes, on an axis from {nodes[0]} to {nodes[^1]}. Drop or move a cut."
                );
            }
        }

        IsCutAtZero = Enumerable.Range(0, Count).All(slab => NodesOf(slab)[0] >= 0 || NodesOf(slab)[^1] <= 0);

        // A node at 0 carries no flux, so it does not matter which side has it.
        double slack = RoundOff * Math.Max(-nodes[0], nodes[^1]);
        double[] Moving(int slab) => [.. NodesOf(slab).ToArray().Where(node => Math.Abs(node) > slack)];
        _isSymmetric = Enumerable
            .Range(0, Count)
            .Select(slab => (Own: Moving(slab), Image: Moving(Count - 1 - slab)))
            .All(pair =>
                pair.Own.Length == pair.Image.Length
                && pair.Own.Zip(Enumerable.Reverse(pair.Image)).All(v => Math.Abs(v.First + v.Second) <= slack)
            );
    }

    public ReadOnlySpan<double> Cuts => _cuts;

    /// <summary>The number of slabs.</summary>
    public int Count => _cuts.Length + 1;

    /// <summary>Whether each slab moves one way.</summary>
    public bool IsCutAtZero { get; }

    private string Name => $"v{"xyz"[_index]}";

    /// <summary>The place of a slab's first node.</summary>
    public int StartOf(int slab) => _starts[slab];

    /// <summary>
    /// The velocity at which a slab starts, as its weights see it: midway between even nodes, and the edge between two
    /// panels. The first slab starts at the first node, and the one after the last at the last node.
    /// </summary>
    public double EdgeOf(int slab)
    {
        ReadOnlySpan<double> v = _axis.Nodes;
        ReadOnlySpan<double> w = _axis.Weights;
        int above = _starts[slab];
        return slab == 0 ? v[0]
            : slab == Count ? v[^1]
            : double.Lerp(v[above - 1], v[above], w[above - 1] / (w[above - 1] + w[above]));
    }

    public VelocityAxis AxisOf(int slab) =>
        Count == 1 ? _axis : new VelocityAxis(NodesOf(slab), _axis.Weights[_starts[slab].._starts[slab + 1]]);

    /// <summary>A slab's first and last node, and their places. Beyond the last slab, it holds nothing.</summary>
    public (double Low, double High, int First, int End) RunOf(int slab) =>
        slab < Count
            ? (NodesOf(slab)[0], NodesOf(slab)[^1], _starts[slab], _starts[slab + 1])
            : (double.PositiveInfinity, double.NegativeInfinity, int.MaxValue, 0);

    /// <summary>Refuses slabs on which moments of some order cannot be closed.</summary>
    public void RequireNodesFor(int order)
    {
        for (int slab = 0; slab < Count && Count > 1; slab++)
        {
            if (NodesOf(slab).Length <= order)
            {
                throw Refusal(
                    $"The piece of {Describe(slab)} has too few nodes for order {order}: it has {NodesOf(slab).Length} and needs at least {order + 1}. Add nodes there, or drop or move a cut."
                );
            }
        }
    }

    /// <summary>Refuses a slab that moves both ways.</summary>
    public void RequireCutAtZero()
    {
        if (!IsCutAtZero)
        {
            throw Refusal(
                $"The gas moves along {"xyz"[_index]}, so {Name} needs a cut at 0: each piece must move one way. Add 0 to the cuts of {"xyz"[_index]}."
            );
        }
    }

    /// <summary>Refuses slabs that a mirror would not turn into each other.</summary>
    public void RequireSymmetry()
    {
        if (Count > 1 && !_isSymmetric)
        {
            throw Refusal(
                $"A mirror in {Name} needs pieces that are each other's images. Make its nodes and its cuts symmetric about 0, with no node on a cut other than 0."
            );
        }
    }

    /// <summary>Whether a row of an affine map reverses the slabs. It refuses one that takes no slab to a slab.</summary>
    public bool IsMirroredBy(ReadOnlySpan<double> row, double shift)
    {
        if (Count == 1)
        {
            return false;
        }

        if (shift != 0 || Math.Abs(row[_index]) != 1 || row[(_index + 1) % 3] != 0 || row[(_index + 2) % 3] != 0)
        {
            throw Refusal(
                $"This map would carry gas across the cuts of {Name}, which may only be kept or mirrored. For a force, use the closure's Accelerate."
            );
        }

        if (row[_index] < 0)
        {
            RequireSymmetry();
        }

        return row[_index] < 0;
    }

    private static ArgumentException Refusal(FormattableString cause) => new(FormattableString.Invariant(cause));

    private ReadOnlySpan<double> NodesOf(int slab) => _axis.Nodes[_starts[slab].._starts[slab + 1]];

    private string Describe(int slab) =>
        slab == 0 ? FormattableString.Invariant($"{Name} below {_cuts[0]}")
        : slab == _cuts.Length ? FormattableString.Invariant($"{Name} above {_cuts[^1]}")
        : FormattableString.Invariant($"{Name} from {_cuts[slab - 1]} to {_cuts[slab]}");
}
