namespace Flows;

/// <summary>
/// A slight force along two diffuse plates at rest. Its flow rate has a minimum near δ = 1, which only a closure that
/// follows the slowest particles finds. The rarefaction δ is as for <see cref="Plates"/>.
/// </summary>
internal sealed record Poiseuille(double Rarefaction)
{
    private const double Acceleration = 0.002;

    /// <summary>The published flow rates of linearised BGK.</summary>
    public static IReadOnlyList<(double Rarefaction, double Rate)> Known { get; } =
    [(0.1, 2.033), (0.5, 1.602), (1, 1.539), (2, 1.595), (5, 1.991), (10, 2.768)];

    public double Expected => Known.Single(row => row.Rarefaction == Rarefaction).Rate;

    // The slowest particles forget their past only by collisions, and a dense gas only by diffusion.
    public Flow Flow =>
        Plates.Channel("poiseuille", Rarefaction) with
        {
            Outside = Catalogue.Between(Boundary.Wall(1), Boundary.Wall(1)),
            Acceleration = new(0, Acceleration),
            EndTime = 8 + (3 / Rarefaction) + (1.2 * Rarefaction),
        };

    /// <summary>The mean velocity over a·H/√(2T).</summary>
    public static double Measure(Run run) => run.Gases.Average(gas => gas.Velocity.Y) * Math.Sqrt(2) / Acceleration;
}
