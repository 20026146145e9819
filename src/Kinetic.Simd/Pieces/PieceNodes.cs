namespace Kinetic.Simd.Pieces;

/// <summary>One piece's constants, as the column of values that its lane takes. Immutable.</summary>
internal sealed class PieceNodes
{
    /// <summary>The first three rows have the least scale of each axis. Then come the background's moments, to the next order.</summary>
    public const int BackgroundRow = 3;

    // A gas on one node has no spread to scale by.
    private const double LeastScale = 0.1;

    /// <param name="plan">The closure's.</param>
    /// <param name="axes">The piece's three, with weights of any scale.</param>
    /// <param name="background">For each axis, the share of the background's mass on each node.</param>
    public PieceNodes(PiecePlan plan, GridAxis[] axes, double[][] background)
    {
        double[][] nodes = Array.ConvertAll(axes, axis => axis.Nodes.ToArray());
        double[][] weights = Array.ConvertAll(axes, axis => axis.Weights.ToArray());
        double Mean(int axis, int power) =>
            nodes[axis].Zip(background[axis], (v, mass) => mass * Math.Pow(v, power)).Sum();
        Background = Array.ConvertAll(plan.Next.All, powers =>
            Mean(0, powers.X) * Mean(1, powers.Y) * Mean(2, powers.Z)
        );
        List<double> column =
        [
            .. nodes.Select(along => LeastScale * along.Zip(along.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min()),
            .. Background,
        ];
        foreach ((int axis, int most) in plan.Axes.Zip(plan.MostNodes))
        {
            // Spare nodes repeat the last and weigh nothing, so that longer neighbours change no sum.
            int spare = most - nodes[axis].Length;
            column.AddRange([.. nodes[axis], .. Enumerable.Repeat(nodes[axis][^1], spare)]);
            column.AddRange([.. weights[axis], .. new double[spare]]);
            column.AddRange([.. background[axis], .. new double[spare]]);
        }

        Column = [.. column];
        Counts = Array.ConvertAll(plan.Axes, axis => nodes[axis].Length);
        LeastEntropy = plan.Axes.Sum(axis => Math.Log(weights[axis].Min()));
    }

    /// <summary>After the background come the nodes, their weights and their background, for each axis that has entropy.</summary>
    public double[] Column { get; }

    /// <summary>Its moments to the next order, at unit density.</summary>
    public double[] Background { get; }

    /// <summary>The nodes along each axis that has entropy.</summary>
    public int[] Counts { get; }

    /// <summary>That of a gas on the lightest node. A dual below it proves that no f has the moments.</summary>
    public double LeastEntropy { get; }

    public static int RowsOf(PiecePlan plan) => BackgroundRow + plan.Next.Count + (3 * plan.MostNodes.Sum());
}
