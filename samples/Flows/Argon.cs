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
    public static double InverseThickness(Run run)
    {
        double steepest = run.Gases.Zip(run.Gases.Skip(1), (left, right) => right.Density - left.Density).Max();
        return steepest / run.Solver.Flow.CellSize / (run.Gases[^1].Density - run.Gases[0].Density);
    }
}
