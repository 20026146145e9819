using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>
/// A faint Gaussian that is added to a piece before it is closed, and taken from its fluxes afterwards. It keeps a piece
/// that is nearly empty, or on few nodes, away from the edge of what its grid can hold. It is the same in every cell,
/// so it moves nothing.
/// </summary>
internal static class Background
{
    /// <summary>Its density over the flow's.</summary>
    public const double Share = 1e-6;

    // Its spread over the piece's width. It is in the middle.
    private const double Spread = 1.0 / 6;

    /// <summary>Its moments to some order, for a flow of some density.</summary>
    public static double[] MomentsOf(VelocityGrid piece, MomentLayout layout, double density)
    {
        double[] x = Means(piece.X, layout.Order);
        double[] y = Means(piece.Y, layout.Order);
        double[] z = Means(piece.Z, layout.Order);
        return Array.ConvertAll(layout.Powers, p => Share * density * (x[p.A] * y[p.B] * z[p.C]));
    }

    private static double[] Means(VelocityAxis axis, int order)
    {
        double[] nodes = axis.Nodes.ToArray();
        double middle = (nodes[0] + nodes[^1]) / 2;
        double spread = nodes.Length > 1 ? Spread * (nodes[^1] - nodes[0]) : 1;
        double[] masses =
        [
            .. nodes.Zip(axis.Weights.ToArray(), (v, weight) =>
                weight * Math.Exp(-Math.Pow((v - middle) / spread, 2) / 2)
            ),
        ];
        double Mean(int power) => nodes.Zip(masses, (v, mass) => mass * Math.Pow(v, power)).Sum() / masses.Sum();
        return [.. Enumerable.Range(0, order + 1).Select(Mean)];
    }
}
