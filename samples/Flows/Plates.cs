using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Slight shear or a slight difference of temperature between two diffuse plates, for which linearised BGK has known
/// answers. The rarefaction is δ = H/(τ·√(2T)), with τ = μ/p.
/// </summary>
internal sealed record Plates(double Rarefaction, bool IsShear)
{
    private const double Difference = 0.01;

    /// <summary>
    /// The stress and the heat flux over their free-molecular values. The stresses are published: Jiang and Luo,
    /// J. Comput. Phys. 316 (2016) 416. The heat fluxes are our own solution of the integral equations, to 2e-5.
    /// </summary>
    public static IReadOnlyList<(double Rarefaction, double Stress, double HeatFlux)> Known { get; } =
    [(0.1, 0.92580, 0.93516), (1, 0.60073, 0.64085), (10, 0.14731, 0.17579)];

    /// <summary>Even nodes, which are enough for a closure.</summary>
    public static VelocityGrid EvenGrid { get; } = Across(VelocityAxis.Uniform(24, -4.6, 4.6));

    /// <summary>Nodes that crowd toward vx = 0, where the whole f jumps at a plate.</summary>
    public static VelocityGrid CrowdedGrid { get; } = Across(Crowded(32, 5));

    public double Expected =>
        Known.Single(row => row.Rarefaction == Rarefaction) is var row && IsShear ? row.Stress : row.HeatFlux;

    public Flow On(VelocityGrid grid)
    {
        // Starting near the answer, with the slip that a simple theory gives, shortens the run.
        double slope = Rarefaction / (Rarefaction + 2);
        GasState At(double x) =>
            IsShear
                ? new(1, new(0, Difference * x), 1)
                : new(1 / (1 + (Difference * x)), default, 1 + (Difference * x));
        int cells = Rarefaction > 1 ? 32 : 16;
        return new Flow(IsShear ? "shear" : "heat", grid, cells, 1, 1.0 / cells)
        {
            Start = (x, _) => At(slope * (x - 0.5)),
            Outside = Catalogue.Between(new Boundary(At(-0.5), IsWall: true), new Boundary(At(0.5), IsWall: true)),
            CollisionRate = (density, _) => density * Rarefaction * Math.Sqrt(2),
            EndTime = 12,
            IsSecondOrder = true,
        };
    }

    /// <summary>The stress or the heat flux in the middle half of the gap, over its free-molecular value.</summary>
    public double Measure(Run run)
    {
        GasState[] middle = run.Gases[(run.Gases.Length / 4)..(3 * run.Gases.Length / 4)];
        double free = Difference * Math.Sqrt(2 / Math.PI) * (IsShear ? 0.5 : 1);
        return -middle.Average(gas => IsShear ? gas.Stress.XY : gas.HeatFlux.X) / free;
    }

    private static VelocityGrid Across(VelocityAxis x) =>
        new(x, VelocityAxis.Uniform(10, -4.6, 4.6), VelocityAxis.Uniform(10, -4.6, 4.6));

    // The midpoint rule in s, for v = most·s·|s|.
    private static VelocityAxis Crowded(int count, double most)
    {
        double[] s = [.. Enumerable.Range(0, count).Select(i => (((2.0 * i) + 1) / count) - 1)];
        return new VelocityAxis(
            Array.ConvertAll(s, s => most * s * Math.Abs(s)),
            Array.ConvertAll(s, s => 4 * most * Math.Abs(s) / count)
        );
    }
}
