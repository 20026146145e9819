using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>A gas of variable hard spheres, in SI. A density is a number density.</summary>
/// <remarks>
/// The diameters and exponents of the table are Bird's, and Parker's constants are those of SPARTA's air.vss.
/// </remarks>
public sealed record Species
{
    /// <summary>Boltzmann's constant, in J/K.</summary>
    public const double Boltzmann = 1.380649e-23;

    private const double Dalton = 1.66053907e-27;

    /// <summary>He.</summary>
    public static Species Helium { get; } = Listed("helium", 4.002602, 2.33, 0.66);

    /// <summary>Ar.</summary>
    public static Species Argon { get; } = Listed("argon", 39.948, 4.17, 0.81);

    /// <summary>Xe.</summary>
    public static Species Xenon { get; } = Listed("xenon", 131.293, 5.74, 0.85);

    /// <summary>N₂.</summary>
    public static Species Nitrogen { get; } = Listed("nitrogen", 28.0134, 4.17, 0.74).Rotating(18.1, 91.5);

    /// <summary>O₂. The constants of its heat fluxes are nitrogen's.</summary>
    public static Species Oxygen { get; } = Listed("oxygen", 31.9988, 4.07, 0.77).Rotating(16.5, 113.5);

    /// <summary>One gas, each of whose numbers is 79 % of nitrogen's and 21 % of oxygen's.</summary>
    public static Species Air { get; } = Listed("air", 28.8503, 4.149, 0.7463).Rotating(17.764, 96.12);

    /// <summary>The six above.</summary>
    public static IReadOnlyList<Species> All { get; } = [Helium, Argon, Xenon, Nitrogen, Oxygen, Air];

    /// <summary>What messages call it.</summary>
    public required string Name { get; init; }

    /// <summary>That of a particle, in kg.</summary>
    public required double Mass
    {
        get;
        init => field = Guard.Range(value, 1e-31, 1e-18, "The mass of a particle, in kg,");
    }

    /// <summary>That at the <see cref="ReferenceKelvin"/>, in m.</summary>
    public required double Diameter
    {
        get;
        init => field = Guard.Range(value, 1e-12, 1e-6, "The diameter, in m,");
    }

    /// <summary>ω: the viscosity grows as T^ω. It is from ½, for hard spheres, to 1, for Maxwell's molecules.</summary>
    public required double Omega
    {
        get;
        init => field = Guard.Range(value, 0.5, 1, "The viscosity's exponent");
    }

    /// <summary>The temperature of the diameter: 273 K by default.</summary>
    public double ReferenceKelvin
    {
        get;
        init => field = Guard.Range(value, 1e-3, 1e9, "The reference temperature, in K,");
    } = 273;

    /// <summary>Null for a monatomic gas.</summary>
    public RotationModel? Rotation { get; init; }

    /// <summary>The temperature as the rest of the library takes it: k·T/m, in m²/s².</summary>
    public double TemperatureOf(double kelvin) => Boltzmann * kelvin / Mass;

    /// <summary>The inverse of <see cref="TemperatureOf"/>.</summary>
    public double KelvinOf(double temperature) => temperature * Mass / Boltzmann;

    /// <summary>μ, in Pa·s, in the first Chapman–Enskog approximation.</summary>
    public double Viscosity(double kelvin) =>
        15
        * Math.Sqrt(Mass * Boltzmann * ReferenceKelvin / Math.PI)
        / (2 * (5 - (2 * Omega)) * (7 - (2 * Omega)) * Diameter * Diameter)
        * Math.Pow(Kelvin(kelvin) / ReferenceKelvin, Omega);

    /// <summary>μ/p, in s. A collision step's time is dt over this. It is infinite where either value is not positive.</summary>
    public double CollisionTime(double density, double kelvin) =>
        IsNoGas(density, kelvin)
            ? double.PositiveInfinity
            : Viscosity(kelvin) / (Density(density) * Boltzmann * kelvin);

    /// <summary>16·μ/(5·ρ·√(2π·k·T/m)), in m: that of hard spheres with this viscosity. It is infinite likewise.</summary>
    public double MeanFreePath(double density, double kelvin) =>
        IsNoGas(density, kelvin)
            ? double.PositiveInfinity
            : 16 * CollisionTime(density, kelvin) * Math.Sqrt(TemperatureOf(kelvin) / Math.Tau) / 5;

    /// <summary>The binary diffusion coefficient with another gas, in m²/s, at the density of the two together.</summary>
    public double Diffusion(Species other, double density, double kelvin)
    {
        ArgumentNullException.ThrowIfNull(other);
        return DiffusionTimesDensity(other, Kelvin(kelvin)) / Density(density);
    }

    /// <summary>The same gas with the diameter that gives it a viscosity, in Pa·s, at a temperature.</summary>
    public Species WithViscosity(double viscosity, double kelvin) =>
        this with
        {
            Diameter = Diameter * Math.Sqrt(Viscosity(kelvin) / viscosity),
        };

    /// <summary>A pair has the means of the two diameters and exponents. The diameters are taken at one temperature.</summary>
    internal double DiffusionTimesDensity(Species other, double kelvin)
    {
        const double Common = 273;
        static double DiameterOf(Species gas) =>
            gas.Diameter * Math.Pow(gas.ReferenceKelvin / Common, (gas.Omega - 0.5) / 2);
        double omega = (Omega + other.Omega) / 2;
        double diameter = (DiameterOf(this) + DiameterOf(other)) / 2;
        double reduced = Mass * other.Mass / (Mass + other.Mass);
        double speed = Math.Sqrt(2 * Boltzmann * Common / (Math.PI * reduced));
        return 3 * speed / (4 * (5 - (2 * omega)) * diameter * diameter) * Math.Pow(kelvin / Common, omega);
    }

    // A flow's noise can be negative.
    private static bool IsNoGas(double density, double kelvin) => density <= 0 || kelvin <= 0;

    private static double Kelvin(double value) => Guard.Range(value, 0, double.MaxValue, "The temperature");

    private static double Density(double value) => Guard.Range(value, 0, double.MaxValue, "The density");

    private static Species Listed(string name, double daltons, double angstroms, double omega) =>
        new()
        {
            Name = name,
            Mass = daltons * Dalton,
            Diameter = angstroms * 1e-10,
            Omega = omega,
        };

    private Species Rotating(double collisionNumber, double kelvin) =>
        this with
        {
            Rotation = new RotationModel
            {
                CollisionNumber = collisionNumber,
                ParkerTemperature = TemperatureOf(kelvin),
            },
        };
}
