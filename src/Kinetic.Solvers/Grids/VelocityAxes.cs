using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Rules;

namespace Kinetic.Solvers;

/// <summary>
/// Axes whose nodes are placed for the gas, and which reach an accuracy with far fewer of them than an even one does.
/// They suit a solver that keeps all of f as well as a closure.
/// </summary>
public static class VelocityAxes
{
    private const string Temperature = "The temperature";

    /// <summary>Gauss–Hermite nodes, for an axis along which the gas stays smooth and near one temperature.</summary>
    /// <param name="count">From 2 to 64.</param>
    /// <param name="temperature">That of the Maxwellian whose moments it sums exactly, to the power 2·count − 1.</param>
    /// <param name="centre">That Maxwellian's mean.</param>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    public static VelocityAxis Hermite(int count, double temperature, double centre = 0)
    {
        Guard.Range(count, 2, GaussRule.MaxCount, "The number of nodes");
        (double[] nodes, double[] weights) = GaussRule.Hermite(count);
        return Scaled(nodes, weights, centre, Math.Sqrt(Positive(temperature, Temperature)));
    }

    /// <summary>
    /// Half-range Gauss–Hermite nodes on each side of 0, for the normal of a wall, where f jumps at v = 0. They give the
    /// one-way fluxes of a Maxwellian at rest exactly.
    /// </summary>
    /// <param name="count">On both sides together: an even number from 2 to 64.</param>
    /// <param name="temperature">That Maxwellian's.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the count is odd.</exception>
    public static VelocityAxis HalfRangeHermite(int count, double temperature)
    {
        Guard.Range(count, 2, GaussRule.MaxCount, "The number of nodes");
        if (count % 2 != 0)
        {
            throw new ArgumentException($"The number of nodes is {count}, but each side of 0 takes half of it.");
        }

        (double[] nodes, double[] weights) = GaussRule.HalfRangeHermite(count / 2);
        return Scaled(
            [.. Enumerable.Reverse(nodes).Select(node => -node), .. nodes],
            [.. Enumerable.Reverse(weights), .. weights],
            0,
            Math.Sqrt(Positive(temperature, Temperature))
        );
    }

    /// <summary>Gauss–Legendre nodes between each two edges. With an edge at each cut, every piece has a rule of its own.</summary>
    /// <param name="count">Between two edges: from 1 to 64.</param>
    /// <param name="edges">At least two, increasing.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the edges do not increase.</exception>
    public static VelocityAxis Panels(int count, params ReadOnlySpan<double> edges)
    {
        Guard.Range(count, 1, GaussRule.MaxCount, "The number of nodes");
        Guard.Range(edges.Length, 2, (VelocityAxis.MaxCount / count) + 1, "The number of edges");
        (double[] unit, double[] unitWeights) = GaussRule.Legendre(count);
        List<double> nodes = [];
        List<double> weights = [];
        for (int i = 1; i < edges.Length; i++)
        {
            double half = Positive(edges[i] - edges[i - 1], "The distance from an edge to the next") / 2;
            double middle = (edges[i] + edges[i - 1]) / 2;
            nodes.AddRange(unit.Select(node => middle + (half * node)));
            weights.AddRange(unitWeights.Select(weight => half * weight));
        }

        return new VelocityAxis([.. nodes], [.. weights]);
    }

    /// <summary>
    /// Nodes that crowd about some velocities, for cold streams beside a hot gas. With one centre they are
    /// centre + width·sinh(s), even in s.
    /// </summary>
    /// <param name="count">At least 2.</param>
    /// <param name="first">The first node.</param>
    /// <param name="last">The last.</param>
    /// <param name="width">How far from a centre the spacing starts to grow: a few thermal speeds of the cold gas.</param>
    /// <param name="centres">From one to 16.</param>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    public static VelocityAxis Stretched(
        int count,
        double first,
        double last,
        double width,
        params ReadOnlySpan<double> centres
    )
    {
        Guard.Range(count, 2, VelocityAxis.MaxCount, "The number of nodes");
        Guard.Range(centres.Length, 1, 16, "The number of centres");
        Positive(last - first, "The distance from the first node to the last");
        Positive(width, "The width");
        Stretching map = new(
            Array.ConvertAll(centres.ToArray(), centre => (Guard.Range(centre, first, last, "A centre"), width))
        );
        double step = (map.At(last) - map.At(first)) / (count - 1);
        (double[] nodes, double[] weights) = map.Rule(map.At(first), step, count, first, last);
        nodes[0] = first;
        nodes[^1] = last;
        return new VelocityAxis(nodes, weights);
    }

    private static double Positive(double value, string what) => Guard.Range(value, 1e-200, double.MaxValue, what);

    private static VelocityAxis Scaled(double[] nodes, double[] weights, double centre, double scale) =>
        new(
            Array.ConvertAll(nodes, node => centre + (scale * node)),
            Array.ConvertAll(weights, weight => scale * weight)
        );
}
