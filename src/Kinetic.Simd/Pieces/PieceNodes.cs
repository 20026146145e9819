namespace Kinetic.Simd.Pieces;

/// <summary>One piece's constants, as the column of values that its lane takes. Immutable.</summary>
internal sealed class PieceNodes
{
    /// <summary>The rows of the background's mean velocity, and of the least scale of each axis.</summary>
    public const int MeanRow = 0;
    public const int LeastScaleRow = 3;

    /// <summary>The first row of the background's moments, of which there is one for each unknown.</summary>
    public const int BackgroundRow = 6;

    // A gas on one node has no spread to scale by.
    private const double LeastScale = 0.1;

    /// <param name="plan">The closure's.</param>
    /// <param name="axes">The piece's three, with weights of any scale.</param>
    /// <param name="background">The mean of a monomial under the background.</param>
    public PieceNodes(PiecePlan plan, GridAxis[] axes, Func<Powers, double> background)
    {
        double[][] nodes = Array.ConvertAll(axes, axis => axis.Nodes.ToArray());
        double[][] weights = Array.ConvertAll(axes, axis => axis.Weights.ToArray());
        List<double> column =
        [
            .. Enumerable.Range(0, 3).Select(axis => background(Powers.Along(axis, 1))),
            .. nodes.Select(along => LeastScale * along.Zip(along.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min()),
            .. plan.Unknowns.All.Select(background),
        ];
        foreach ((int axis, int most) in plan.Axes.Zip(plan.MostNodes))
        {
            // Spare nodes repeat the last and weigh nothing, so that longer neighbours change no sum.
            int spare = most - nodes[axis].Length;
            column.AddRange([.. nodes[axis], .. Enumerable.Repeat(nodes[axis][^1], spare)]);
            column.AddRange([.. weights[axis], .. new double[spare]]);
        }

        Column = [.. column];
        Counts = Array.ConvertAll(plan.Axes, axis => nodes[axis].Length);
        LeastEntropy = plan.Axes.Sum(axis => Math.Log(weights[axis].Min()));
    }

    /// <summary>After the background come the nodes and then the weights of each axis that has entropy.</summary>
    public double[] Column { get; }

    /// <summary>The nodes along each axis that has entropy.</summary>
    public int[] Counts { get; }

    /// <summary>That of a gas on the lightest node. A dual below it proves that no f has the moments.</summary>
    public double LeastEntropy { get; }

    public static int RowsOf(PiecePlan plan) => BackgroundRow + plan.Unknowns.Count + (2 * plan.MostNodes.Sum());
}
