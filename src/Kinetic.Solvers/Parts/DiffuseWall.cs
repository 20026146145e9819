using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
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

    private readonly VelocityPieces _pieces;
    private readonly int _axis;
    private readonly int _count;
    private readonly double _outward;
    private readonly double _noise;
    private readonly double[] _perMass;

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
    {
        Maxwellian maxwellian = new(pieces);
        Guard.Range(temperature, double.Epsilon, double.MaxValue, "The wall's temperature");
        if (side is not (WallSide.Lower or WallSide.Upper))
        {
            throw new ArgumentOutOfRangeException(nameof(side), side, "The side must be Lower or Upper.");
        }

        _axis = Guard.IndexOf(axis);
        if (velocity[_axis] != 0)
        {
            throw new ArgumentException(
                $"A wall moves in its own plane, so its velocity along {axis} must be 0. For a piston, move to the wall's frame.",
                nameof(velocity)
            );
        }

        MomentLayout layout = MomentLayout.Of(Guard.Order(order));
        _pieces = pieces;
        _noise = pieces.Noise * Math.Max(-pieces.Grid[_axis].Nodes[0], pieces.Grid[_axis].Nodes[^1]);
        _count = layout.Count;
        _mirrorSigns = [.. Enumerable.Range(0, _count).Select(i => layout.Power(i, _axis) % 2 == 0 ? -1.0 : 1)];
        _outward = side == WallSide.Lower ? -1 : 1;

        double[] positive = new double[pieces.Count * _count];
        double[] negative = new double[positive.Length];
        bool isHeld = maxwellian.HalfRangeFluxesOf(new GasState(1, velocity, temperature), axis, positive, negative);
        _perMass = side == WallSide.Lower ? positive : negative;
        double[] leaving = new double[4];
        pieces.AddUp(_perMass, leaving);
        double speed = Math.Abs(leaving[1 + _axis] / leaving[0]);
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

    /// <summary>
    /// Maxwell's accommodation coefficient: the share of the gas that leaves as the wall's Maxwellian, from 0 to 1,
    /// which is the default. The rest is reflected as in a mirror, so the normal's axis should be symmetric about 0.
    /// </summary>
    /// <exception cref="ArgumentException">It is out of range, or is below 1 for pieces that are not symmetric.</exception>
    public double Accommodation
    {
        get;
        init
        {
            field = Guard.Range(value, 0, 1, "The accommodation coefficient");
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
            Mirror(incident, 1 - Accommodation, emitted);
        }

        Fields.Blend(Accommodation < 1 ? 1 : 0, emitted, Accommodation * mass, _perMass);
        if (isFinite && mass * _outward > 0 && ShortVector.IsFinite(emitted))
        {
            return ClosureStatus.Converged;
        }

        emitted.Clear();
        return isFinite && Math.Abs(mass) <= _noise ? ClosureStatus.Empty : ClosureStatus.Invalid;
    }

    // A piece and its image are read before either is written, so that it works in place.
    private void Mirror(ReadOnlySpan<double> incident, double share, Span<double> emitted)
    {
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            int image = _pieces.ImageOf(piece, _axis == 0, _axis == 1, _axis == 2);
            for (int i = 0; i < _count && image >= piece; i++)
            {
                double own = incident[(piece * _count) + i];
                double other = incident[(image * _count) + i];
                emitted[(piece * _count) + i] = share * _mirrorSigns[i] * other;
                emitted[(image * _count) + i] = share * _mirrorSigns[i] * own;
            }
        }
    }
}
