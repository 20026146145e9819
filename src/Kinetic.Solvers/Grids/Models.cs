using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>The model distributions of Oblapenko et al., each scaled to discrete density 1.</summary>
/// <remarks>Each throws <see cref="ArgumentException"/> if the model vanishes at every node of the grid.</remarks>
public static class Models
{
    /// <summary>exp(−|v|²). The paper's grid is 40³ on ±4.</summary>
    public static double[] Maxwell(VelocityGrid grid) => Sample(grid, (vx, across) => Math.Exp(-((vx * vx) + across)));

    /// <summary>exp(−α|v|⁴) with α = (2Γ(5/4) / 3Γ(3/4))². The paper's grid is 40³ on ±4.</summary>
    public static double[] Druyvesteyn(VelocityGrid grid)
    {
        const double GammaRatio = 0.7396687797971597;
        return Sample(grid, (vx, across) => Math.Exp(-Square(2 * GammaRatio / 3 * ((vx * vx) + across))));
    }

    /// <summary>
    /// The middle of a Mach 4 shock with γ = 1.666: equal shares of the gas before and after. The paper's grid is 40³
    /// on ±10.
    /// </summary>
    public static double[] MottSmith(VelocityGrid grid)
    {
        const double Mach = 4;
        const double Gamma = 1.666;
        const double Density = Mach * Mach * (Gamma + 1) / (2 + (Mach * Mach * (Gamma - 1)));
        const double Temperature = (1 - Gamma + (2 * Gamma * Mach * Mach)) / (1 + Gamma) / Density;
        double speed = Math.Sqrt(Gamma) * Mach;
        double height = Density * Math.Pow(Temperature, -1.5);
        return Sample(grid, (vx, across) =>
            Math.Exp(-(Square(vx - speed) + across))
            + (height * Math.Exp(-(Square(vx - (speed / Density)) + across) / Temperature))
        );
    }

    /// <summary>
    /// Two beams of unit thermal speed at vx = ±2, as at the start of a beam instability. 128³ on ±8 resolves it.
    /// </summary>
    public static double[] TwoBeam(VelocityGrid grid) =>
        Sample(grid, (vx, across) =>
            Math.Exp(-(Square(vx - 2) + across) / 2) + Math.Exp(-(Square(vx + 2) + across) / 2)
        );

    private static double Square(double x) => x * x;

    // Every model depends only on vx and on vy² + vz².
    private static double[] Sample(VelocityGrid grid, Func<double, double, double> shape)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Memory(grid, arrays: 1);
        double[] f = new double[grid.Count];
        int node = 0;
        foreach (double vz in grid.Z.Nodes)
        {
            foreach (double vy in grid.Y.Nodes)
            {
                foreach (double vx in grid.X.Nodes)
                {
                    f[node++] = shape(vx, (vy * vy) + (vz * vz));
                }
            }
        }

        double scale = 1 / Moments.Of(grid, f, order: 0)[0];
        if (!double.IsFinite(scale))
        {
            throw new ArgumentException(
                "The model vanishes at every node: it lives within about ±10, and the grid has no node there."
            );
        }

        Fields.Scale(f, scale, f);
        return f;
    }
}
