using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// A wall that sends back all the mass that reaches it: as its own Maxwellian, or by Maxwell's model partly as in a
/// mirror. Immutable, so any number of faces and threads may share it.
/// </summary>
public sealed class DiffuseWall
{
    // A node at 0 lets a grid hold any temperature, but what leaves the wall is then far too fast. A spacing of 1.5
    // thermal speeds gives about this error.
    private const double MostSpeedError = 0.25;

    // A velocity that was made from a normal in single precision is this far out of the plane.
    private const double MostAskew = 1e-6;
    private const double RoundOff = 1e-12;

    private readonly VelocityPieces _pieces;
    private readonly int _count;
    private readonly double _noise;
    private readonly double[] _perMass;
    private readonly Vector3D _velocity;

    // It points into the gas. Fluxes are along it, or against it if the sign is −1.
    private readonly Vector3D _normal;
    private readonly double _sign;

    // The axis of the normal, or −1 if it is oblique.
    private readonly int _axis;

    // In a mirror, a flux with an even power along the normal changes its sign.
    private readonly double[] _mirrorSigns;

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
        : this(new VelocityPieces(grid), order, axis, side, temperature, velocity) { }

    /// <summary>Sets up a wall for pieces, whose fluxes are then given and returned in turn.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10.</param>
    /// <param name="axis">The wall's normal.</param>
    /// <param name="side">Where it is.</param>
    /// <param name="temperature">As for <see cref="GasState.Temperature"/>.</param>
    /// <param name="velocity">The wall's own, which is in its plane.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the grid cannot hold the wall's Maxwellian.</exception>
    public DiffuseWall(
        VelocityPieces pieces,
        int order,
        Axis axis,
        WallSide side,
        double temperature,
        Vector3D velocity = default
    )
        : this(pieces, order, Vector3D.Along(Guard.IndexOf(axis), SignOf(side)), SignOf(side), temperature, velocity)
    { }

    private DiffuseWall(
        VelocityPieces pieces,
        int order,
        Vector3D normal,
        double sign,
        double temperature,
        Vector3D velocity
    )
    {
        Maxwellian maxwellian = new(pieces);
        Guard.Range(temperature, double.Epsilon, double.MaxValue, "The wall's temperature");
        if (Math.Abs(velocity.Dot(normal)) > MostAskew * velocity.Length)
        {
            throw new ArgumentException(
                "A wall moves in its own plane, so its velocity along its normal must be 0. For a piston, move to the wall's frame.",
                nameof(velocity)
            );
        }

        MomentLayout layout = MomentLayout.Of(Guard.Order(order));
        (_pieces, _normal, _sign, _velocity, _count) = (pieces, normal, sign, velocity, layout.Count);
        _axis = Array.FindIndex([0, 1, 2], axis =>
            normal.Plus(Vector3D.Along(axis, normal[axis]), -1).Length < RoundOff
        );
        _noise = pieces.Noise * Enumerable.Range(0, 3).Sum(axis => Math.Abs(normal[axis]) * pieces.Grid[axis].TopSpeed);
        _mirrorSigns =
        [
            .. Enumerable.Range(0, _count).Select(i => layout.Power(i, Math.Max(_axis, 0)) % 2 == 0 ? -1.0 : 1),
        ];

        GasState gas = new(1, velocity, temperature);
        double[] positive = new double[pieces.Count * _count];
        double[] negative = new double[positive.Length];
        bool isHeld =
            _axis < 0
                ? maxwellian.FluxesAlong(gas, normal, positive, negative)
                : maxwellian.HalfRangeFluxesOf(gas, (Axis)_axis, positive, negative);
        _perMass = _axis < 0 || normal[_axis] > 0 ? positive : negative;
        double[] leaving = new double[4];
        pieces.AddUp(_perMass, leaving);
        double speed = Vector3D.Of(leaving.AsSpan(1)).Dot(normal) / leaving[0];
        if (!isHeld || !(Math.Abs((speed / Math.Sqrt(Math.PI * temperature / 2)) - 1) <= MostSpeedError))
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The grid cannot hold a wall at temperature {temperature} and velocity ({velocity.X}, {velocity.Y}, {velocity.Z}): it needs nodes that leave the wall, and that resolve and contain its Maxwellian."
                )
            );
        }

        for (int i = 0; i < _perMass.Length; i++)
        {
            _perMass[i] /= -leaving[0];
        }
    }

    /// <summary>Sets up a wall at any angle. All its fluxes are along its normal, so the mass that arrives is negative.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10.</param>
    /// <param name="normal">It points into the gas, is of unit length, and has parts only along axes that are cut at 0.</param>
    /// <param name="temperature">As for <see cref="GasState.Temperature"/>.</param>
    /// <param name="velocity">The wall's own, which is in its plane.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the grid cannot hold the wall's Maxwellian.</exception>
    public DiffuseWall(VelocityPieces pieces, int order, Vector3D normal, double temperature, Vector3D velocity)
        : this(
            pieces,
            order,
            Normals.Check(normal, pieces ?? throw new ArgumentNullException(nameof(pieces))),
            1.0,
            temperature,
            velocity
        ) { }

    /// <summary>The same for a wall at rest.</summary>
    /// <inheritdoc cref="DiffuseWall(VelocityPieces, int, Vector3D, double, Vector3D)"/>
    public DiffuseWall(VelocityPieces pieces, int order, Vector3D normal, double temperature)
        : this(pieces, order, normal, temperature, default(Vector3D)) { }

    /// <summary>
    /// Maxwell's accommodation coefficient: the share of the gas that leaves as the wall's Maxwellian, from 0 to 1,
    /// which is the default. The rest is reflected as in a mirror, so the normal's axis should be symmetric about 0.
    /// </summary>
    /// <exception cref="ArgumentException">It is out of range, or is below 1 for an oblique wall or for pieces that are not symmetric.</exception>
    public double Accommodation
    {
        get;
        init
        {
            field = Guard.Range(value, 0, 1, "The accommodation coefficient");
            if (value < 1 && _axis < 0)
            {
                throw new ArgumentException(
                    "A mirror at an oblique wall would carry gas across the cuts, so its accommodation must be 1."
                );
            }

            if (value < 1)
            {
                _pieces[_axis].RequireSymmetry();
            }
        }
    } = 1;

    /// <summary>The half-range flux that the wall sends back. With the incident one, it makes the flux through the face.</summary>
    /// <param name="incident">The half-range flux of the cell beside the wall that runs toward it.</param>
    /// <param name="emitted">Receives one value per moment. It may be the same span.</param>
    /// <returns>
    /// <see cref="ClosureStatus.Converged"/>; or, with zeros, <see cref="ClosureStatus.Empty"/> if no mass arrives and
    /// <see cref="ClosureStatus.Invalid"/> if its flux is not finite or runs away from the wall. On pieces, a flux
    /// away from the wall that is only as large as <see cref="VelocityPieces.Density"/> describes counts as none.
    /// </returns>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus Reflect(ReadOnlySpan<double> incident, Span<double> emitted)
    {
        Guard.Length(incident, _perMass.Length, "one per moment");
        Guard.Length(emitted, _perMass.Length, "one per moment");
        bool isFinite = ShortVector.IsFinite(incident);
        double mass = 0;
        _pieces.AddUp(incident, new Span<double>(ref mass));
        if (Accommodation < 1)
        {
            Mirror(incident, _count, emitted);
        }

        Fields.Blend(Accommodation < 1 ? 1 : 0, emitted, Accommodation * mass, _perMass);
        return Judge(isFinite, mass, emitted);
    }

    /// <summary><see cref="Reflect"/> for a quantity that the gas carries.</summary>
    /// <param name="incident">The gas's flux, as for <see cref="Reflect"/>.</param>
    /// <param name="carried">The quantity's flux toward the wall: four values for each piece.</param>
    /// <param name="amount">
    /// What the wall gives each unit of density. For the energy of two rotational degrees, that is its temperature.
    /// </param>
    /// <param name="emitted">As many as the quantity's flux. It may be the same span.</param>
    /// <returns>As for <see cref="Reflect"/>.</returns>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public ClosureStatus ReflectCarried(
        ReadOnlySpan<double> incident,
        ReadOnlySpan<double> carried,
        double amount,
        Span<double> emitted
    )
    {
        Guard.Length(incident, _perMass.Length, "one per moment");
        Guard.Length(carried, _pieces.CarriedCount, "four for each piece");
        Guard.Length(emitted, _pieces.CarriedCount, "four for each piece");
        bool isFinite = ShortVector.IsFinite(incident) && ShortVector.IsFinite(carried);
        double mass = 0;
        _pieces.AddUp(incident, new Span<double>(ref mass));
        Mirror(carried, VelocityPieces.CarriedMoments, emitted);
        VelocityPieces.AddCarried(_perMass, Accommodation * mass * amount, emitted);
        return Judge(isFinite, mass, emitted);
    }

    /// <summary>What the gas does to a unit of the wall's area.</summary>
    /// <param name="incident">As for <see cref="Reflect"/>.</param>
    /// <param name="emitted">What that gave for it.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public WallLoad LoadOf(ReadOnlySpan<double> incident, ReadOnlySpan<double> emitted)
    {
        Guard.Length(incident, _perMass.Length, "one per moment");
        Guard.Length(emitted, _perMass.Length, "one per moment");
        Span<double> net = stackalloc double[10];
        Span<double> leaving = stackalloc double[10];
        _pieces.AddUp(incident, net);
        _pieces.AddUp(emitted, leaving);
        ShortVector.AddScaled(1, leaving, net);

        // The wall loses what flows from it into the gas.
        Vector3D force = Vector3D.Of(net[1..]).Times(-_sign);
        double energy = -_sign * (net[4] + net[7] + net[9]) / 2;
        double pressure = -force.Dot(_normal);
        return new WallLoad(pressure, force.Plus(_normal, pressure), energy - force.Dot(_velocity));
    }

    private static double SignOf(WallSide side) =>
        side switch
        {
            WallSide.Lower => 1,
            WallSide.Upper => -1,
            _ => throw new ArgumentOutOfRangeException(nameof(side), side, "The side must be Lower or Upper."),
        };

    private ClosureStatus Judge(bool isFinite, double mass, Span<double> emitted)
    {
        if (isFinite && mass * _sign < 0 && ShortVector.IsFinite(emitted))
        {
            return ClosureStatus.Converged;
        }

        emitted.Clear();
        return isFinite && Math.Abs(mass) <= _noise ? ClosureStatus.Empty : ClosureStatus.Invalid;
    }

    // A piece and its image are read before either is written, so that it works in place.
    private void Mirror(ReadOnlySpan<double> incident, int count, Span<double> emitted)
    {
        double share = 1 - Accommodation;
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            int image = _pieces.ImageOf(piece, _axis == 0, _axis == 1, _axis == 2);
            for (int i = 0; i < count && image >= piece; i++)
            {
                double own = incident[(piece * count) + i];
                double other = incident[(image * count) + i];
                emitted[(piece * count) + i] = share * _mirrorSigns[i] * other;
                emitted[(image * count) + i] = share * _mirrorSigns[i] * own;
            }
        }
    }
}
