using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// A wall that sends back all the mass that reaches it, as its own Maxwellian. Immutable, so any number of faces and
/// threads may share it.
/// </summary>
public sealed class DiffuseWall
{
    private readonly double _outward;
    private readonly double[] _perMass;

    /// <summary>Sets up a wall across an axis.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">That of the cells' moments, from 2 to 10.</param>
    /// <param name="axis">The wall's normal.</param>
    /// <param name="side">Where it is.</param>
    /// <param name="temperature">As for <see cref="GasState.Temperature"/>.</param>
    /// <param name="velocity">The wall's own, which is in its plane.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the grid cannot hold the wall's Maxwellian.</exception>
    public DiffuseWall(
        VelocityGrid grid,
        int order,
        Axis axis,
        WallSide side,
        double temperature,
        Vector3D velocity = default
    )
    {
        Maxwellian maxwellian = new(grid);
        Guard.Range(temperature, double.Epsilon, double.MaxValue, "The wall's temperature");
        if (side is not (WallSide.Lower or WallSide.Upper))
        {
            throw new ArgumentOutOfRangeException(nameof(side), side, "The side must be Lower or Upper.");
        }

        if (velocity[Guard.IndexOf(axis)] != 0)
        {
            throw new ArgumentException(
                $"A wall moves in its own plane, so its velocity along {axis} must be 0. For a piston, move to the wall's frame.",
                nameof(velocity)
            );
        }

        // The axes that have nodes share the heat, whichever they are.
        GasState gas = new(1, velocity, temperature) { Dimensions = grid.Dimensions };
        double[] positive = new double[Moments.Count(Guard.Order(order))];
        double[] negative = new double[positive.Length];
        bool isHeld = maxwellian.HalfRangeFluxesOf(gas, axis, positive, negative);
        _perMass = side == WallSide.Lower ? positive : negative;
        _outward = side == WallSide.Lower ? -1 : 1;
        if (!isHeld || _perMass[0] == 0)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The grid cannot hold a wall at temperature {temperature} and velocity ({velocity.X}, {velocity.Y}, {velocity.Z}): it needs nodes that leave the wall, and that resolve and contain its Maxwellian."
                )
            );
        }

        Fields.Scale(_perMass, -1 / _perMass[0], _perMass);
        _perMass[0] = -1;
    }

    /// <summary>The half-range flux that the wall sends back. With the incident one, it makes the flux through the face.</summary>
    /// <param name="incident">The half-range flux of the cell beside the wall that runs toward it.</param>
    /// <param name="emitted">Receives one value per moment. It may be the same span.</param>
    /// <returns>
    /// <see cref="ClosureStatus.Converged"/>; or, with zeros, <see cref="ClosureStatus.Empty"/> if no mass arrives and
    /// <see cref="ClosureStatus.Invalid"/> if its flux is not finite or runs away from the wall.
    /// </returns>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus Reflect(ReadOnlySpan<double> incident, Span<double> emitted)
    {
        Guard.Length(incident, _perMass.Length, "one per moment");
        Guard.Length(emitted, _perMass.Length, "one per moment");
        double mass = incident[0];
        Fields.Scale(_perMass, mass, emitted);
        if (mass * _outward > 0 && ShortVector.IsFinite(emitted))
        {
            return ClosureStatus.Converged;
        }

        emitted.Clear();
        return mass == 0 ? ClosureStatus.Empty : ClosureStatus.Invalid;
    }
}
