using Kinetic.Simd.Pieces;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>
/// A faint gas that is added to a piece before it is closed. It keeps a piece that is nearly empty, or on few nodes,
/// away from the edge of what its nodes can hold. It is a Gaussian in the nodes' numbers, so it crowds where they do,
/// and stays near a cold gas in a wide piece.
/// </summary>
internal sealed class Background(VelocityGrid piece, int order)
{
    // Its spread over the piece's width. It is in the middle.
    private const double Spread = 1.0 / 6;

    private readonly double[][] _means = [.. Enumerable.Range(0, 3).Select(axis => Means(piece[axis], order))];

    public double MeanOf(Powers powers) => _means[0][powers.X] * _means[1][powers.Y] * _means[2][powers.Z];

    private static double[] Means(VelocityAxis axis, int order)
    {
        double[] nodes = axis.Nodes.ToArray();
        int last = nodes.Length - 1;
        double Offset(int node) => (node - (last / 2.0)) / (Spread * Math.Max(last, 1));
        double[] masses = [.. Enumerable.Range(0, nodes.Length).Select(node => Math.Exp(-Math.Pow(Offset(node), 2) / 2))];
        double Mean(int power) => nodes.Zip(masses, (v, mass) => mass * Math.Pow(v, power)).Sum() / masses.Sum();
        return [.. Enumerable.Range(0, order + 1).Select(Mean)];
    }
}
