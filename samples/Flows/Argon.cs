using Kinetic.Solvers;

namespace Flows;

/// <summary>The Mach 2 shock in argon, whose thickness has been measured.</summary>
internal static class Argon
{
    /// <summary>Alsmeyer, J. Fluid Mech. 74 (1976) 497, as others quote it.</summary>
    public const double Measured = 0.21;

    public static Flow With(CollisionModel model)
    {
        Flow shock = Shocks.Standing(mach: 2, nodes: 14, isDrifting: false);
        return shock with { Name = "argon", Side = 240, Model = model, EndTime = 40, Scheme = Scheme.Split };
    }

    /// <summary>The upstream mean free path over the density's thickness, which is its jump over its steepest slope.</summary>
    public static double InverseThickness(Run run) =>
        InverseThickness(Array.ConvertAll(run.Gases, gas => gas.Density), run.Solver.Flow.CellSize);

    public static double InverseThickness(double[] densities, double cellSize) =>
        densities.Zip(densities.Skip(1), (left, right) => right - left).Max()
        / cellSize
        / (densities[^1] - densities[0]);
}
