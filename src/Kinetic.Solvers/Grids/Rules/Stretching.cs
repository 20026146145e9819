using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Grids.Rules;

/// <summary>
/// A smooth map s(v) = Σ asinh((v − centre)/width). Nodes that are even in s crowd about each centre, and the trapezoidal
/// rule in s keeps its spectral accuracy.
/// </summary>
internal sealed class Stretching((double Centre, double Width)[] crowds)
{
    public double At(double v) => crowds.Sum(crowd => Math.Asinh((v - crowd.Centre) / crowd.Width));

    /// <summary>ds/dv.</summary>
    public double Slope(double v) => crowds.Sum(crowd => 1 / double.Hypot(v - crowd.Centre, crowd.Width));

    /// <summary>The nodes at s = start, start + step and so on, which lie between two velocities.</summary>
    public (double[] Nodes, double[] Weights) Rule(double start, double step, int count, double low, double high)
    {
        double[] nodes =
        [
            .. Enumerable.Range(0, count).Select(i => Bisection.Find(low, high, v => At(v) > start + (i * step))),
        ];

        // Exact mirror images let a closure skip half of an axis.
        double slack = Limits.LeastTolerance * (high - low);
        if (nodes.Zip(Enumerable.Reverse(nodes)).All(pair => Math.Abs(pair.First + pair.Second) <= slack))
        {
            nodes = [.. nodes.Zip(Enumerable.Reverse(nodes), (node, image) => (node - image) / 2)];
        }

        return (nodes, Array.ConvertAll(nodes, v => step / Slope(v)));
    }
}
