namespace Kinetic.Solvers;

/// <summary>What a gas does to a unit of a wall's area. With a number density, multiply each by the particle's mass.</summary>
/// <param name="Pressure">The force against the wall's normal.</param>
/// <param name="Shear">The force on the wall in its own plane.</param>
/// <param name="HeatFlux">
/// The translational energy that enters the wall in a unit of time, in the wall's own frame. It is positive if the gas heats it.
/// </param>
public readonly record struct WallLoad(double Pressure, Vector3D Shear, double HeatFlux);
