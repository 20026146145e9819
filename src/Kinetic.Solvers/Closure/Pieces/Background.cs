namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>
/// A faint gas that is added to a piece before it is closed, and taken from its fluxes afterwards. It keeps a piece that
/// is nearly empty, or on few nodes, away from the edge of what its nodes can hold. It is a Gaussian in the nodes'
/// numbers, so it crowds where they do, and stays near a cold gas in a wide piece.
/// </summary>
internal static class Background
{
    // Its spread over the piece's width. It is in the middle.
    private const double Spread = 1.0 / 6;

    // The most of its third moment, in the finest spacing and about the finest nodes, that leaves a cold gas there alone.
    private const double MostReach = 300;

    /// <summary>The factor on its usual density in a piece. It is below 1 where the piece is far wider than its finest nodes.</summary>
    public static double Thinning(VelocityGrid piece, int[] axes) => axes.Min(axis => Math.Min(1, MostReach / ReachOf(piece[axis])));

    /// <summary>The share of its mass on each node of an axis.</summary>
    public static double[] Along(VelocityAxis axis)
    {
        int last = axis.Count - 1;
        double Offset(int node) => (node - (last / 2.0)) / (Spread * Math.Max(last, 1));
        double[] masses = [.. Enumerable.Range(0, axis.Count).Select(node => Math.Exp(-Math.Pow(Offset(node), 2) / 2))];
        double total = masses.Sum();
        return Array.ConvertAll(masses, mass => mass / total);
    }

    private static double ReachOf(VelocityAxis axis)
    {
        double[] nodes = axis.Nodes.ToArray();
        double[] masses = Along(axis);

        // A Gauss rule crowds at the ends of its panels, with no cold gas there. So the finest spacing is that of a few nodes.
        int span = Math.Min(3, nodes.Length - 1);
        int finest = Enumerable.Range(0, nodes.Length - span).MinBy(first => nodes[first + span] - nodes[first]);
        double spacing = span > 0 ? (nodes[finest + span] - nodes[finest]) / span : 1;
        return nodes.Zip(masses, (v, mass) => mass * Math.Pow(Math.Abs(v - nodes[finest]) / spacing, 3)).Sum();
    }
}
