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

    /// <summary>The share of its mass on each node of an axis.</summary>
    public static double[] Along(VelocityAxis axis)
    {
        int last = axis.Count - 1;
        double Offset(int node) => (node - (last / 2.0)) / (Spread * Math.Max(last, 1));
        double[] masses = [.. Enumerable.Range(0, axis.Count).Select(node => Math.Exp(-Math.Pow(Offset(node), 2) / 2))];
        double total = masses.Sum();
        return Array.ConvertAll(masses, mass => mass / total);
    }
}
