using Kinetic.Solvers;

namespace Flows;

/// <summary>A mixture by the moment method. Each species has its own closure, and collisions join them.</summary>
internal sealed class MixedMoments : ShockSolver
{
    private readonly MixtureShock _shock;
    private readonly VelocityPieces[] _pieces;
    private readonly Mixture _mixture;
    private readonly FlowClosure[] _closures;
    private readonly double[][][] _states;
    private readonly double[] _whole = new double[Moments.Count(2)];

    public MixedMoments(MixtureShock shock)
        : base(shock.Flow, shock.Pieces.Sum(pieces => pieces.Count) * Moments.Count(shock.Flow.Order))
    {
        (_shock, _pieces) = (shock, shock.Pieces);
        _mixture = new Mixture(shock.Species, _pieces, Flow.Order);
        _closures = Array.ConvertAll(_pieces, pieces => new FlowClosure(pieces, new FlowOptions { Dimensions = 1 }));
        _states = Array.ConvertAll(_closures, closure => Arrays(Mesh.Count, closure.StateLength));
        Maxwellian[] maxwellians = Array.ConvertAll(_pieces, pieces => new Maxwellian(pieces));
        Begin(
            (gas, moments) =>
            {
                for (int a = 0; a < _mixture.Count; a++)
                {
                    maxwellians[a].MomentsOf(shock.PartOf(gas, a), moments.AsSpan(_mixture.RangeOf(a)));
                }
            }
        );
    }

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        _pieces[0].Sum(Of(cell, 0), _whole);
        return _whole;
    }

    protected override double[] ProfileOf(int cell)
    {
        GasState[] gases = [.. _pieces.Select((pieces, a) => pieces.GasOf(Of(cell, a)))];
        return
        [
            .. gases.Select(gas => gas.Density),
            .. gases.Zip(_shock.Species, (gas, own) => own.KelvinOf(gas.Temperature)),
        ];
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        for (int a = 0; a < _mixture.Count; a++)
        {
            Range own = _mixture.RangeOf(a);
            Tally(_closures[a].Solve(Of(cell, a), _states[a][cell], positive[own], negative[own]).Status);
        }
    }

    protected override void Collide(int cell, double time, CollisionStep step) =>
        Tally(_mixture.Relax(Unknowns[cell], time));

    private Span<double> Of(int cell, int species) => Unknowns[cell].AsSpan(_mixture.RangeOf(species));
}

/// <summary>The same model by a reduced DVM, on the same nodes along vx. For two species the exchange has a closed form.</summary>
internal sealed class MixedNodes : ShockSolver
{
    private readonly Species[] _species;
    private readonly ReducedGas[] _gases;
    private readonly Mixture _transport;

    public MixedNodes(MixtureShock shock)
        : base(shock.Flow, 2 * shock.Pieces.Sum(pieces => pieces.Grid.X.Count))
    {
        _species = shock.Species;
        _gases = Array.ConvertAll(shock.Pieces, pieces => new ReducedGas(pieces.Grid.X));
        _transport = new Mixture(_species, shock.Pieces, Flow.Order);
        Begin(
            (gas, f) =>
            {
                for (int a = 0; a < 2; a++)
                {
                    GasState own = shock.PartOf(gas, a);
                    _gases[a].Blend(f.AsSpan(RangeOf(a)), 1, new(own.Density, own.Velocity.X, own.Temperature));
                }
            }
        );
    }

    public override ReadOnlySpan<double> MomentsOf(int cell) => _gases[0].MomentsOf(Unknowns[cell]);

    protected override double[] ProfileOf(int cell)
    {
        (Bulk a, Bulk b) = (BulkOf(cell, 0), BulkOf(cell, 1));
        return [a.Density, b.Density, _species[0].KelvinOf(a.Temperature), _species[1].KelvinOf(b.Temperature)];
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        for (int a = 0; a < 2; a++)
        {
            _gases[a].FindFluxes(Unknowns[cell].AsSpan(RangeOf(a)), positive[RangeOf(a)], negative[RangeOf(a)]);
        }
    }

    protected override void Collide(int cell, double time, CollisionStep step)
    {
        Span<Bulk> before = [BulkOf(cell, 0), BulkOf(cell, 1)];
        Span<double> viscosities = stackalloc double[2];
        Span<double> conductivities = stackalloc double[2];
        double kelvin = KelvinOf(before[0], before[1]);
        (Bulk first, Bulk second) = Exchanged(before[0], before[1], kelvin, time);
        _transport.GetTransport([first.Density, second.Density], kelvin, viscosities, conductivities);
        for (int a = 0; a < 2; a++)
        {
            double mass = _species[a].Mass;
            double keep = Math.Exp(-time * before[a].Density * mass * before[a].Temperature / viscosities[a]);
            double prandtl = 2.5 * Species.Boltzmann * viscosities[a] / (mass * conductivities[a]);
            (double share, Bulk target) = TargetOf(before[a], a == 0 ? first : second, keep, prandtl);
            _gases[a].Blend(Unknowns[cell].AsSpan(RangeOf(a)), share, target);
        }
    }

    /// <summary>The target that takes a gas from one bulk to another, and the share of it that does.</summary>
    private static (double Share, Bulk Target) TargetOf(Bulk before, Bulk after, double keep, double prandtl)
    {
        double push = after.Velocity - before.Velocity;
        double warming = after.Temperature - before.Temperature;
        double TemperatureAt(double y) => after.Temperature + (y * warming) - (y * (1 + y) * push * push / 3);
        double coolest = 0.9 * Math.Min(before.Temperature, after.Temperature);
        double y = keep / (1 - keep);
        while (TemperatureAt(y) < coolest)
        {
            y *= 0.995;
        }

        keep = y / (1 + y);
        double most = 2 * before.Density * Math.Pow(TemperatureAt(y), 1.5) / 3;
        double heat = Math.Clamp((Math.Pow(keep, prandtl) - keep) / (1 - keep) * before.HeatFlux, -most, most);
        return (1 - keep, new(before.Density, after.Velocity + (y * push), TemperatureAt(y), heat));
    }

    private double KelvinOf(Bulk a, Bulk b) =>
        ((a.Density * _species[0].KelvinOf(a.Temperature)) + (b.Density * _species[1].KelvinOf(b.Temperature)))
        / (a.Density + b.Density);

    private (Bulk A, Bulk B) Exchanged(Bulk a, Bulk b, double kelvin, double time)
    {
        (double ma, double mb, double na, double nb) = (_species[0].Mass, _species[1].Mass, a.Density, b.Density);
        double n = na + nb;
        double friction = Species.Boltzmann * kelvin / (n * _species[0].Diffusion(_species[1], n, kelvin));
        double gamma = friction * ((nb / ma) + (na / mb));
        double eta = 2 * friction * n / (ma + mb);
        double heating = 2 * friction * ((mb * nb) - (ma * na)) / (3 * (ma + mb));

        double slip = a.Velocity - b.Velocity;
        double slipLeft = slip * Math.Exp(-gamma * time);
        double response = (Math.Exp(-2 * gamma * time) - Math.Exp(-eta * time)) / (eta - (2 * gamma));
        double gapLeft =
            (((ma * a.Temperature) - (mb * b.Temperature)) * Math.Exp(-eta * time))
            + (heating * slip * slip * response);

        double share = ma * na / ((ma * na) + (mb * nb));
        double velocity = b.Velocity + (share * slip);
        double mean =
            (Species.Boltzmann * kelvin) + (share * mb * nb * ((slip * slip) - (slipLeft * slipLeft)) / (3 * n));
        return (
            new(na, velocity + ((1 - share) * slipLeft), (mean + (nb / n * gapLeft)) / ma),
            new(nb, velocity - (share * slipLeft), (mean - (na / n * gapLeft)) / mb)
        );
    }

    private Range RangeOf(int species) => species == 0 ? ..(2 * _gases[0].Nodes) : (2 * _gases[0].Nodes)..;

    private Bulk BulkOf(int cell, int species) => _gases[species].BulkOf(Unknowns[cell].AsSpan(RangeOf(species)));
}
