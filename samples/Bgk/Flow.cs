using Kinetic.Solvers;

namespace Bgk;

/// <summary>A gas in equilibrium, moving along y. Its distribution goes as exp(−|v − u|²/T), as in the paper.</summary>
internal readonly record struct Gas(double Density, double Temperature, double Vy = 0)
{
    /// <summary>The discrete Maxwellian with exactly this density, momentum and energy.</summary>
    public double[] On(VelocityGrid grid)
    {
        double[] moments = new double[Moments.Count(2)];
        double[] f = new double[grid.Count];
        moments[0] = Density;
        moments[Moments.IndexOf(0, 1, 0)] = Density * Vy;
        moments[Moments.IndexOf(2, 0, 0)] = moments[Moments.IndexOf(0, 0, 2)] = Density * Temperature / 2;
        moments[Moments.IndexOf(0, 2, 0)] = Density * ((Temperature / 2) + (Vy * Vy));
        new Maxwellian(grid).Discrete(moments, f);
        return f;
    }

    public static Gas Of(ReadOnlySpan<double> moments)
    {
        double n = moments[0];
        double ux = moments[1] / n;
        double uy = moments[2] / n;
        double uz = moments[3] / n;
        double energy =
            (moments[Moments.IndexOf(2, 0, 0)] + moments[Moments.IndexOf(0, 2, 0)] + moments[Moments.IndexOf(0, 0, 2)])
            / n;
        return new Gas(n, 2.0 / 3 * (energy - (ux * ux) - (uy * uy) - (uz * uz)), uy);
    }
}

/// <summary>A 1-D flow on 0 ≤ x ≤ 1 between two diffuse walls. An infinite viscosity means no collisions.</summary>
internal sealed record Flow(
    string Name,
    int Cells,
    VelocityGrid Grid,
    Func<double, Gas> Start,
    Gas LeftWall,
    Gas RightWall,
    double Viscosity,
    double EndTime
)
{
    public static Flow Sod { get; } =
        new(
            "sod",
            400,
            VelocityGrid.Cube(21, -5, 5),
            x => x < 0.5 ? new(1, 1) : new(0.125, 0.8),
            new(1, 1),
            new(1, 0.8),
            0.02,
            0.1
        );

    public static Flow Couette { get; } =
        new(
            "couette",
            50,
            VelocityGrid.Cube(16, -6, 6),
            x => new(1, 1, (2 * x) - 1),
            new(1, 1, -1),
            new(1, 1, 1),
            0.3,
            10
        );

    /// <summary>Enough for a CFL number of 0.8 on the grid's largest speed.</summary>
    public int Steps => (int)Math.Ceiling(EndTime * Grid.X.Nodes[^1] * Cells / 0.8);

    public double TimeStep => EndTime / Steps;

    public double Centre(int cell) => (cell + 0.5) / Cells;

    /// <summary>
    /// The share of a cell's distance from equilibrium that BGK collisions remove in one step, with τ = μ/(n·√T).
    /// </summary>
    public double Relaxation(ReadOnlySpan<double> moments) =>
        Gas.Of(moments) is Gas gas ? 1 - Math.Exp(-TimeStep * gas.Density * Math.Sqrt(gas.Temperature) / Viscosity) : 0;
}
