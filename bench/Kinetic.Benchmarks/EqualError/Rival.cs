using Flows;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>
/// A flow, and the best grids that we could tune for its DVM, from coarse to converged. In one and two dimensions, the
/// axes that the flow does not use are integrated out.
/// </summary>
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
        new("Sod", Catalogue.Sod, n => Slow(n, 1, 0.5), [8, 12, 16, 20, 24, 28, 32, 40], 64),
        new("Couette", Catalogue.Couette, n => Slow(n, 1, 0.6), [4, 6, 8, 10, 12, 14, 16, 18, 20], 32),
        new("Cavity", Catalogue.Cavity, n => Slow(n, 2, 1), [4, 6, 8, 10, 12], 20),
        Stream("Block, Mach 5", Catalogue.Block(5), mach: 5, [14, 17, 20, 24, 28, 32, 36], 56),
        Stream("Block, Mach 15", Catalogue.Block(15), mach: 15, [14, 17, 20, 24, 28, 32, 36], 56),
        new("Jet", Catalogue.Jet, n => Slow(n, 2, 1.2), [8, 10, 12, 14, 16, 20, 24, 28, 32], 48),
        new("Beams", Catalogue.Beams, n => new(Even(n), Even(n)), [9, 12, 15, 18, 21, 24, 30, 36], 60),
        Stream("Body, Mach 5", Catalogue.Body(5), mach: 5, [14, 17, 20, 24, 27], 40),
        Stream("Body, Mach 15", Catalogue.Body(15), mach: 15, [17, 20, 24, 27, 30], 40),
    ];

    public DiscreteVelocitySolver NewDvm(int size, Flow like)
    {
        Flow flow = like.On(GridOf(size));
        return flow.Dimensions == 3 ? new(flow) : new(flow, new ReducedModel(flow, hasShear: flow.Name == "couette"));
    }

    private static Rival Shock(double mach, double width)
    {
        (GasState stream, GasState behind) = (Shocks.Stream(mach), Shocks.Behind(mach));
        VelocityGrid GridOf(int n)
        {
            double reach = (n > 40 ? 5.6 : 5) * Math.Sqrt(behind.Temperature);
            return new(
                VelocityAxes.Stretched(
                    n,
                    behind.Velocity.X - reach,
                    behind.Velocity.X + reach,
                    width,
                    stream.Velocity.X
                )
            );
        }

        return new(
            $"Shock, Mach {mach}",
            Shocks.Standing(mach),
            GridOf,
            [14, 16, 18, 20, 22, 24, 28, 32, 36, 40, 48, 56],
            96
        );
    }

    // The nodes crowd about both the stream and the wall.
    private static Rival Stream(string name, Flow flow, double mach, int[] sizes, int converged)
    {
        const double Width = 2;
        (GasState stream, GasState behind) = (Shocks.Stream(mach), Shocks.Behind(mach));
        double hot = 4 * Math.Sqrt(behind.Temperature);
        double high = Math.Max(behind.Velocity.X + hot, stream.Velocity.X + 4);
        VelocityGrid GridOf(int n)
        {
            VelocityAxis across = VelocityAxes.Stretched(2 * (3 * n / 10), -hot, hot, Width, 0);
            VelocityAxis along = VelocityAxes.Stretched(n, -hot, high, Width, 0, stream.Velocity.X);
            return new(along, across, flow.Dimensions == 3 ? across : null);
        }

        return new(name, flow, GridOf, sizes, converged);
    }

    private static VelocityGrid Slow(int n, int dimensions, double temperature)
    {
        VelocityAxis along = VelocityAxes.HalfRangeHermite(n, temperature);
        return new(along, dimensions > 1 ? along : null);
    }

    private static VelocityAxis Even(int n) => VelocityAxis.Uniform(n, -4, 8);
}
