using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>How fast two rotational degrees of freedom trade energy and heat flux with translation, in Rykov's model.</summary>
/// <remarks>The defaults are nitrogen's, with a constant collision number. A value out of range is refused when it is set.</remarks>
public sealed record RotationModel
{
    /// <summary>Z, from 1 to 1e12: rotation relaxes in Z times μ/p. With a <see cref="ParkerTemperature"/> it is Z∞.</summary>
    public double CollisionNumber
    {
        get;
        init => field = Guard.Range(value, 1, 1e12, "The collision number");
    } = 4;

    /// <summary>T* of Parker's formula, as k·T*/m like any temperature here. With 0, the collision number is constant.</summary>
    public double ParkerTemperature
    {
        get;
        init => field = Guard.Range(value, 0, double.MaxValue, "Parker's temperature");
    }

    /// <summary>σ = μ/(ρ·D), from 0 to 1, with D the self-diffusion coefficient.</summary>
    public double Schmidt
    {
        get;
        init => field = Guard.Range(value, 0, 1, "The Schmidt number");
    } = 1 / 1.55;

    /// <summary>ω₀, from 0 to 1. It sets how much translational heat flux an inelastic collision leaves.</summary>
    public double Omega0
    {
        get;
        init => field = Guard.Range(value, 0, 1, "Rykov's ω₀");
    } = 0.2354;

    /// <summary>ω₁: the same for the rotational heat flux.</summary>
    public double Omega1
    {
        get;
        init => field = Guard.Range(value, 0, 1, "Rykov's ω₁");
    } = 0.3049;

    /// <summary>Z∞/(1 + ½·π^1.5·√(T*/T) + (π + π²/4)·T*/T) at a translational temperature, but at least 1.</summary>
    public double CollisionNumberAt(double temperature)
    {
        if (ParkerTemperature == 0)
        {
            return CollisionNumber;
        }

        double ratio = ParkerTemperature / Math.Max(temperature, 0);
        double sum = 1 + (Math.PI * Math.Sqrt(Math.PI * ratio) / 2) + (Math.PI * (1 + (Math.PI / 4)) * ratio);
        return Math.Max(CollisionNumber / sum, 1);
    }
}
