using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Slight shear or a slight difference of temperature between two diffuse plates, for which linearised BGK has known
/// answers. The rarefaction is δ = H/(τ·√(2T)), with τ = μ/p.
/// </summary>
internal sealed record Plates(double Rarefaction, bool IsShear)
{
    private const double Difference = 0.01;

    private static readonly VelocityAxis Across = VelocityAxis.Uniform(10, -4.6, 4.6);

    /// <summary>
    /// The stress and the heat flux over their free-molecular values. The stresses are from the tables of
    /// olegrog/couette-bgk. The heat fluxes are from a solver of the integral equations that is not in this repository.
    /// </summary>
    public static IReadOnlyList<(double Rarefaction, double Stress, double HeatFlux)> Known { get; } =
    [(0.1, 0.92580, 0.93516), (1, 0.60073, 0.64085), (10, 0.14731, 0.17579)];

    public double Expected =>
        Known.Single(row => row.Rarefaction == Rarefaction) is var row && IsShear ? row.Stress : row.HeatFlux;

    // Starting near the answer, with the slip that a simple theory gives, shortens the run.
    public Flow Flow =>
        Channel(IsShear ? "stress" : "heat", Rarefaction) with
        {
            Start = at => At(Rarefaction / (Rarefaction + 2) * (at.X - 0.5)),
            Outside = Catalogue.Between(new Boundary(At(-0.5), IsWall: true), new Boundary(At(0.5), IsWall: true)),
        };

    /// <summary>The gas, the mesh and the scheme between two plates.</summary>
    public static Flow Channel(string name, double rarefaction) =>
        new(name, VelocityPieces.Covering([Catalogue.Still], dimensions: 1), 1, rarefaction > 1 ? 32 : 16)
        {
            Start = _ => Catalogue.Still,
            CollisionRate = (density, _) => density * rarefaction * Math.Sqrt(2),
            EndTime = 12,
            Scheme = Scheme.Split,
            EvenGrid = new(VelocityAxis.Uniform(24, -4.6, 4.6), Across, Across),
        };

    /// <summary>The stress or the heat flux in the middle half of the gap, over its free-molecular value.</summary>
    public double Measure(Run run)
    {
        GasState[] middle = run.Gases[(run.Gases.Length / 4)..(3 * run.Gases.Length / 4)];
        double free = Difference * Math.Sqrt(2 / Math.PI) * (IsShear ? 0.5 : 1);
        return -middle.Average(gas => IsShear ? gas.Stress.XY : gas.HeatFlux.X) / free;
    }

    private GasState At(double x) =>
        IsShear ? new(1, new(0, Difference * x), 1) : new(1 / (1 + (Difference * x)), default, 1 + (Difference * x));
}
