using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// A periodic wave of vy along x in a dense gas. It decays as exp(−ν·k²·t), which measures the viscosity that a scheme
/// really has. The Knudsen number is μ/p, in the time that the thermal speed √T takes to cross a wavelength.
/// </summary>
internal sealed record ShearWave(double Knudsen, Scheme Scheme)
{
    private const double Amplitude = 0.01;

    public Flow Flow =>
        new("shear", new VelocityPieces(VelocityGrid.Cube(12, -5, 5)), 1, 64)
        {
            Start = at => new(1, new(0, Amplitude * double.SinPi(2 * at.X)), 1),
            CollisionRate = (density, _) => density / Knudsen,
            EndTime = 1,
            Order = 4,
            Scheme = Scheme,
        };

    /// <summary>The viscosity that a run had, over the gas's own.</summary>
    public double Measure(Run run)
    {
        double amplitude =
            2 * run.Gases.Zip(run.Solver.Mesh.Centres, (gas, at) => gas.Velocity.Y * double.SinPi(2 * at.X)).Average();
        return Math.Log(Amplitude / amplitude) / (Knudsen * Math.Tau * Math.Tau * run.Solver.Flow.EndTime);
    }
}
