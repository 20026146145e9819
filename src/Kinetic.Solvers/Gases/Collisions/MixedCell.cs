using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Parts;

namespace Kinetic.Solvers.Gases.Collisions;

/// <summary>One cell of an array that has all the cells of one species, and then all those of the next.</summary>
internal readonly ref struct MixedMoments(Span<double> values, int cell = 0, int cells = 1)
{
    private readonly Span<double> _values = values;

    public Span<double> Between(int start, int end) =>
        _values.Slice((start * cells) + (cell * (end - start)), end - start);
}

/// <summary>
/// One thread's step for a mixture, of the Andries–Aoki–Perthame type. The <see cref="Exchange"/> says where each species'
/// velocity and temperature end. Each then relaxes toward the Shakhov target that takes it there.
/// </summary>
internal sealed class MixedCell
{
    // A species under this share of its cell never causes a status.
    private const double Trace = 1e-6;

    // An absent or fainter species is given this share. It is lost in round-off, and keeps the equations regular.
    private const double LeastFraction = 1e-16;

    // A target is at least this share as warm as its species, before or after the step.
    private const double Coolest = 0.9;

    // If the grid cannot hold a target, the species goes twice as far toward one that is half as far, up to so many times.
    private const int MostDoublings = 4;

    private readonly Species[] _species;
    private readonly RelaxingCell[] _gases;
    private readonly MixtureTransport _transport;
    private readonly Exchange _exchange;
    private readonly double[] _mostEnergies;
    private readonly bool[] _isPresent;
    private readonly double[] _fractions;
    private readonly double[] _shares;
    private readonly SpeciesBulk[] _bulks;
    private int _users;

    public MixedCell(Species[] species, VelocityPieces[] pieces, int order)
    {
        _species = species;
        _gases = Array.ConvertAll(pieces, own => new RelaxingCell(own, order, new ShakhovTarget(own, order)));
        _transport = new MixtureTransport(species);
        _exchange = new Exchange(Array.ConvertAll(species, gas => gas.Mass));
        _mostEnergies = Array.ConvertAll(pieces, own =>
            Enumerable.Range(0, 3).Sum(axis => Math.Pow(own.Grid[axis].TopSpeed, 2))
        );
        _isPresent = new bool[species.Length];
        _fractions = new double[species.Length];
        _shares = new double[species.Length];
        _bulks = new SpeciesBulk[species.Length];
        Starts = [.. Enumerable.Range(0, species.Length + 1).Select(end => _gases[..end].Sum(gas => gas.MomentCount))];
    }

    /// <summary>Where each species' moments start, and where the last one's end.</summary>
    public int[] Starts { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus Relax(MixedMoments moments, double seconds)
    {
        using SoleUse use = new(ref _users);
        ClosureStatus status = Read(moments, out double faint);
        if (status is ClosureStatus.Empty or ClosureStatus.Invalid || !(seconds > 0))
        {
            return seconds >= 0 || status == ClosureStatus.Empty ? status : ClosureStatus.Invalid;
        }

        // A species that cannot take its part is left out, and the others trade without it. So the step still conserves.
        for (bool isAimed = false; !isAimed && _isPresent.Contains(true); )
        {
            double density = Trade(seconds);
            isAimed = true;
            for (int a = 0; a < _gases.Length && isAimed; a++)
            {
                Held held = _isPresent[a] ? Aim(a, Of(moments, a), density * seconds) : Held.All;
                status = held != Held.All && _gases[a].Bulk.Density > faint ? ClosureStatus.Blended : status;
                isAimed = held != Held.Nothing;
                _isPresent[a] &= isAimed;
            }
        }

        for (int a = 0; a < _gases.Length; a++)
        {
            if (_isPresent[a])
            {
                _gases[a].Move(Of(moments, a), _shares[a]);
            }
        }

        return status;
    }

    public void GetTransport(
        ReadOnlySpan<double> densities,
        double kelvin,
        Span<double> viscosities,
        Span<double> conductivities
    )
    {
        using SoleUse use = new(ref _users);
        double total = 0;
        foreach (double density in densities)
        {
            total += Guard.Range(density, 0, 1e300, "A density");
        }

        Guard.Range(total, double.Epsilon, double.MaxValue, "The sum of the densities");
        for (int a = 0; a < _fractions.Length; a++)
        {
            _fractions[a] = densities[a] / total;
        }

        _transport.Find(_fractions, kelvin);
        for (int a = 0; a < _fractions.Length; a++)
        {
            viscosities[a] = _fractions[a] * _transport.Viscosities[a];
            conductivities[a] = _fractions[a] * _transport.Conductivities[a];
        }
    }

    private Span<double> Of(MixedMoments moments, int species) => moments.Between(Starts[species], Starts[species + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus Read(MixedMoments moments, out double faint)
    {
        double unphysical = 0;
        faint = 0;
        for (int a = 0; a < _gases.Length; a++)
        {
            ClosureStatus? trivial = _gases[a].Read(Of(moments, a));
            double density = _gases[a].Bulk.Density;
            _isPresent[a] = trivial is null;
            faint += _isPresent[a] ? Trace * density : 0;
            if (trivial == ClosureStatus.Invalid)
            {
                unphysical += ShortVector.IsFinite(Of(moments, a)) ? Math.Abs(density) : double.PositiveInfinity;
            }
        }

        ClosureStatus status =
            unphysical > faint ? ClosureStatus.Invalid
            : faint == 0 ? ClosureStatus.Empty
            : ClosureStatus.Converged;

        // The round-off of a species that has gone can look like a gas far faster than any node.
        for (int a = 0; a < _gases.Length; a++)
        {
            double[] m = _gases[a].Whole;
            if (_isPresent[a] && m[4] + m[7] + m[9] > m[0] * _mostEnergies[a])
            {
                _isPresent[a] = false;
                status = status == ClosureStatus.Converged && m[0] > faint ? ClosureStatus.Blended : status;
            }
        }

        return status;
    }

    /// <summary>Solves the exchange among the species that are present, and returns their density.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Trade(double seconds)
    {
        (double density, double pressure) = (0, 0);
        int host = Array.IndexOf(_isPresent, true);
        for (int a = host; a < _gases.Length; a++)
        {
            if (_isPresent[a])
            {
                _bulks[a] = new(_gases[a].Bulk.Mean, _species[a].Mass * Math.Max(_gases[a].Bulk.Energy, 0) / 3);
                density += _gases[a].Bulk.Density;
                pressure += _gases[a].Bulk.Density * _bulks[a].Energy;
            }
        }

        for (int a = 0; a < _gases.Length; a++)
        {
            _fractions[a] = Math.Max(_isPresent[a] ? _gases[a].Bulk.Density / density : 0, LeastFraction);
            _bulks[a] = _bulks[_isPresent[a] ? a : host];
        }

        _transport.Find(_fractions, pressure / density / Species.Boltzmann);
        _exchange.Solve(_fractions, _bulks, _transport.Frictions, density * seconds);
        return density;
    }

    /// <summary>
    /// A species goes a share w of the way to its target. To gain Δu and ΔT, that has the velocity u + Δu/w and the
    /// temperature T + ΔT/w − (1 − w)·|Δu|²/(3w²). The share is 1 − exp(−ν·dt), or more if the target would be too cold.
    /// </summary>
    /// <param name="a">The species.</param>
    /// <param name="moments">Its moments.</param>
    /// <param name="exposure">The mixture's density times dt.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Held Aim(int a, ReadOnlySpan<double> moments, double exposure)
    {
        double mass = _species[a].Mass;
        Triple push = _exchange.Gains[a].Velocity;
        double temperature = _bulks[a].Energy / mass;
        double warming = _exchange.Gains[a].Energy / mass;
        double drift = (push * push).Sum / 3;
        double room = temperature - (Coolest * (temperature + Math.Min(warming, 0)));
        double linear = warming + drift;
        double root = Math.Sqrt((linear * linear) + (4 * room * drift));
        double least = linear > 0 ? 2 * drift / (linear + root) : (root - linear) / (2 * room);
        double time = exposure * _bulks[a].Energy / _transport.Viscosities[a];
        double prandtl = 2.5 * Species.Boltzmann / mass * _transport.Viscosities[a] / _transport.Conductivities[a];
        time = least > Relaxation.Gone(time) ? -Math.Log(1 - Math.Min(least, 1)) : time;

        for (int doublings = 0; doublings <= MostDoublings; doublings++, time *= 2)
        {
            double share = _shares[a] = Math.Max(Relaxation.Gone(time), Math.Max(least, double.Epsilon));
            Triple shift = push / share;
            double rise = (warming / share) - ((1 - share) * (shift * shift).Sum / 3);
            double kept = Departure.Capped(
                1 - (Relaxation.Gone(prandtl * time) / share),
                _gases[a].Heat,
                temperature + rise
            );
            Held held = double.IsFinite(rise)
                ? _gases[a].Aim(moments, kept, new(shift.X, shift.Y, shift.Z), rise)
                : Held.Nothing;
            if (held != Held.Nothing)
            {
                return doublings == 0 ? held : Held.Equilibrium;
            }
        }

        return Held.Nothing;
    }
}
