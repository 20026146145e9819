namespace Kinetic.Benchmarks;

/// <summary>Mott-Smith cells that also move across their shock, on a grid that stays, so that they have no symmetry.</summary>
internal static class ShockCells
{
    /// <summary>25 cells: five Mach numbers from 2 to 4.5, each at five places from upstream to downstream.</summary>
    public static double[][] Family(VelocityGrid grid, int order, bool isDrifting = true) =>
        [
            .. from mach in (double[])[2, 2.625, 3.25, 3.875, 4.5]
            from upstream in (double[])[0.9, 0.7, 0.5, 0.3, 0.1]
            select Of(grid, order, mach, upstream, isDrifting),
        ];

    /// <param name="grid">The grid. The upstream gas goes as exp(−|v − u|²), as in the paper.</param>
    /// <param name="order">The order of the moments.</param>
    /// <param name="mach">The Mach number.</param>
    /// <param name="upstream">The share of the upstream Maxwellian.</param>
    /// <param name="isDrifting">False for a cell that is even in vy and vz.</param>
    public static double[] Of(
        VelocityGrid grid,
        int order,
        double mach = 4,
        double upstream = 0.5,
        bool isDrifting = true
    )
    {
        const double Gamma = 5.0 / 3;
        double density = mach * mach * (Gamma + 1) / (2 + (mach * mach * (Gamma - 1)));
        double temperature = (1 - Gamma + (2 * Gamma * mach * mach)) / (1 + Gamma) / density;
        double speed = Math.Sqrt(Gamma) * mach;
        double height = (1 - upstream) * density * Math.Pow(temperature, -1.5);
        double drift = isDrifting ? 1 : 0;
        double[] f =
        [
            .. from z in grid.Z.Nodes.ToArray()
            from y in grid.Y.Nodes.ToArray()
            let across = Math.Pow(y - (0.37 * drift), 2) + Math.Pow(z + (0.22 * drift), 2)
            from x in grid.X.Nodes.ToArray()
            select (upstream * Math.Exp(-(Math.Pow(x - speed, 2) + across)))
                + (height * Math.Exp(-(Math.Pow(x - (speed / density), 2) + across) / temperature)),
        ];
        double[] moments = Moments.Of(grid, f, order);
        return Array.ConvertAll(moments, moment => moment / moments[0]);
    }
}
