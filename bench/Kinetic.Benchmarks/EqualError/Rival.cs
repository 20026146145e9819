using Flows;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>A flow, and the best grids that we could tune for its DVM, from coarse to converged.</summary>
/// <param name="Name">The flow's, in tables.</param>
/// <param name="Flow">The flow, with the pieces that we advise.</param>
/// <param name="GridOf">The DVM's grid with so many nodes along x.</param>
/// <param name="Sizes">The counts that are timed.</param>
/// <param name="Converged">The count that every error is measured from.</param>
internal sealed record Rival(string Name, Flow Flow, Func<int, VelocityGrid> GridOf, int[] Sizes, int Converged)
{
    public static IReadOnlyList<Rival> All { get; } =
    [
        Shock(mach: 4, width: 5),
        Shock(mach: 8, width: 7),
        Shock(mach: 16, width: 9),
        Shock(mach: 30, width: 9),
        new("Sod", Catalogue.Sod, n => Slow(n, 1, 0.5, across: 4), [8, 12, 16, 20, 24, 28, 32, 40], 64),
        new("Couette", Catalogue.Couette, n => Slow(n, 1, 0.6, across: n), [4, 6, 8, 10, 12, 14, 16, 18], 28),
        new("Cavity", Catalogue.Cavity, n => Slow(n, 2, 1, across: 4), [4, 6, 8, 10, 12], 20),
        Block(mach: 5, width: 2),
        Block(mach: 15, width: 2),
        new("Jet", Catalogue.Jet, n => Slow(n, 2, 1.2, across: 4), [8, 10, 12, 14, 16, 20, 24], 40),
        new("Beams", Catalogue.Beams, n => Even(n, (-4, 8), (-4, 8)), [9, 12, 15, 18, 21, 24, 30], 48),
    ];

    // An odd count across the flow puts a node on the cold gas, which is worth several more.
    private static Rival Shock(double mach, double width)
    {
        (GasState stream, GasState behind) = (Shocks.Stream(mach), Shocks.Behind(mach));
        double hot = Math.Sqrt(behind.Temperature);
        VelocityGrid GridOf(int n)
        {
            double reach = n > 40 ? 5.6 : 5;
            double first = behind.Velocity.X - (reach * hot);
            double last = behind.Velocity.X + (reach * hot);
            double across = (reach - 0.5) * hot;
            VelocityAxis side = VelocityAxes.Stretched((5 * n / 8) | 1, -across, across, 0.9 * width, 0);
            return new(VelocityAxes.Stretched(n, first, last, width, stream.Velocity.X), side, side);
        }

        return new($"Shock, Mach {mach}", Shocks.Standing(mach), GridOf, [14, 16, 18, 20, 22, 24, 26, 28, 30, 32], 52);
    }

    // The nodes crowd about both the stream and the wall.
    private static Rival Block(double mach, double width)
    {
        (GasState stream, GasState behind) = (Shocks.Stream(mach), Shocks.Behind(mach));
        double hot = 4 * Math.Sqrt(behind.Temperature);
        double high = Math.Max(behind.Velocity.X + hot, stream.Velocity.X + 4);
        VelocityGrid GridOf(int n) =>
            new(
                VelocityAxes.Stretched(n, -hot, high, width, 0, stream.Velocity.X),
                VelocityAxes.Stretched(2 * (3 * n / 10), -hot, hot, width, 0),
                VelocityAxes.Stretched(Math.Min(n / 3, 13) | 1, -hot, hot, width, 0)
            );

        return new($"Block, Mach {mach}", Catalogue.Block(mach), GridOf, [14, 17, 20, 24, 28, 32, 36], 52);
    }

    private static VelocityGrid Slow(int n, int dimensions, double temperature, int across)
    {
        VelocityAxis along = VelocityAxes.HalfRangeHermite(n, temperature);
        VelocityAxis y = dimensions > 1 ? along : VelocityAxes.Hermite(Math.Min(across, 12), temperature);
        return new(along, y, VelocityAxes.Hermite(n > 12 ? 6 : 4, temperature));
    }

    private static VelocityGrid Even(int n, (double From, double To) x, (double From, double To) y) =>
        new(
            VelocityAxis.Uniform(n, x.From, x.To),
            VelocityAxis.Uniform(n, y.From, y.To),
            VelocityAxes.Hermite(n > 30 ? 8 : 5, temperature: 0.8)
        );
}
