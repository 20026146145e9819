using Kinetic.Solvers;

namespace Flows;

/// <summary>Shocks in argon. Lengths are upstream mean free paths.</summary>
internal static class Shocks
{
    private const int Cells = 80;

    /// <summary>The gas ahead of a shock.</summary>
    public static GasState Stream(double mach, double gamma = 5.0 / 3) =>
        mach is >= 1 and <= 100
            ? new(1, new(mach * Math.Sqrt(gamma)), 1)
            : throw new ArgumentException($"The Mach number is {mach}, but it must be from 1 to 100.");

    /// <summary>The gas behind it, by Rankine and Hugoniot.</summary>
    public static GasState Behind(double mach, double gamma = 5.0 / 3)
    {
        double compression = (gamma + 1) * mach * mach / (((gamma - 1) * mach * mach) + 2);
        double pressure = ((2 * gamma * mach * mach) - (gamma - 1)) / (gamma + 1);
        return new(compression, new(Stream(mach, gamma).Velocity.X / compression), pressure / compression);
    }

    /// <summary>A standing shock between two inflows, for 1,000 steps of its even grid.</summary>
    /// <param name="mach">The upstream Mach number.</param>
    /// <param name="nodes">The nodes on each axis of the even grid.</param>
    /// <param name="isDrifting">Whether the gas also moves across the shock. The grid stays, so no symmetry is left.</param>
    public static Flow Standing(double mach, int nodes = 24, bool isDrifting = true)
    {
        // A hotter gas has a longer free path, so a stronger shock is thicker.
        double length = 0.6 * Cells * Math.Max(1, Math.Pow(mach / 8, 0.62));
        GasState[] ends = [Stream(mach), Behind(mach)];
        Vector3D drift = isDrifting ? new(0, 0.37, -0.22) : default;
        GasState before = ends[0] with { Velocity = drift with { X = ends[0].Velocity.X } };
        GasState after = ends[1] with { Velocity = drift with { X = ends[1].Velocity.X } };
        double viscosity = 5 * Math.Sqrt(2 * Math.PI) / 16;
        Flow flow = new("shock", VelocityPieces.Covering(ends, dimensions: 1), 1, Cells, length)
        {
            Start = at => at.X < 0.6 * length ? before : after,
            Outside = Catalogue.Between(new Boundary(before), new Boundary(after), length),
            CollisionRate = (density, temperature) => density * Math.Pow(temperature, 1 - 0.81) / viscosity,
            Gases = ends,
            EndTime = 0,
            EvenGrid = VelocityGrid.Covering(ends, nodes),
        };
        return flow with { EndTime = 1000 * flow.Whole.LongestStep };
    }
}
