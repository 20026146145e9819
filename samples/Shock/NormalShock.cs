using Kinetic.Solvers;

namespace Shock;

/// <summary>
/// A stationary shock in a monatomic BGK gas, between two inflows. Lengths are upstream mean free paths.
/// </summary>
internal sealed class NormalShock
{
    public const int Cells = 80;
    public const int Steps = 1000;
    public const double CellSize = 0.6;

    /// <param name="mach">The upstream Mach number.</param>
    /// <param name="nodes">The nodes on each axis.</param>
    /// <param name="isDrifting">
    /// Whether the gas also moves across the shock. The grid stays, so no symmetry is left.
    /// </param>
    public NormalShock(double mach, int nodes, bool isDrifting)
    {
        // Rankine and Hugoniot, for γ = 5/3.
        double speed = mach * Math.Sqrt(5.0 / 3);
        double compression = 4 * mach * mach / ((mach * mach) + 3);
        double pressure = ((5 * mach * mach) - 1) / 4;
        GasState before = new(1, new(speed), 1);
        GasState after = new(compression, new(speed / compression), pressure / compression);
        Grid = VelocityGrid.Covering([before, after], nodes);

        Vector3D drift = isDrifting ? new(0, 0.37, -0.22) : default;
        Upstream = before with { Velocity = drift with { X = before.Velocity.X } };
        Downstream = after with { Velocity = drift with { X = after.Velocity.X } };
        TimeStep = 0.9 * CellSize / Math.Max(Grid.X.Nodes[^1], -Grid.X.Nodes[0]);
    }

    public GasState Upstream { get; }

    public GasState Downstream { get; }

    public VelocityGrid Grid { get; }

    public double TimeStep { get; }

    public GasState Start(int cell) => cell < 48 ? Upstream : Downstream;

    /// <summary>
    /// The share of a cell's distance from equilibrium that collisions remove in one step, with τ = μ/p.
    /// </summary>
    public double Relaxation(ReadOnlySpan<double> moments)
    {
        GasState gas = GasState.Of(moments[..10]);
        double viscosity = 5 * Math.Sqrt(2 * Math.PI) / 16 * Math.Pow(gas.Temperature, 0.81);
        return 1 - Math.Exp(-TimeStep * gas.Pressure / viscosity);
    }
}
