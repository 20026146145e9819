using Kinetic.Solvers;

namespace Flows;

/// <summary>A gas with rotation by the moment method. A cell has its moments, and then those of its rotational energy.</summary>
internal sealed class RotatingMoments : ShockSolver
{
    private readonly FlowClosure _closure;
    private readonly RotationalCollisions _collisions;
    private readonly double[][] _states;
    private readonly double[] _whole = new double[Moments.Count(2)];
    private readonly int _count;

    public RotatingMoments(Flow flow, RotationModel model)
        : base(flow, (flow.Pieces.Count * Moments.Count(flow.Order)) + flow.Pieces.CarriedCount)
    {
        _closure = new FlowClosure(flow.Pieces, new FlowOptions { Dimensions = 1, Order = flow.Order });
        _collisions = new RotationalCollisions(flow.Pieces, flow.Order, model);
        _states = Arrays(Mesh.Count, _closure.StateLength);
        _count = _closure.MomentCount;
        Maxwellian maxwellian = new(flow.Pieces);
        Begin(
            (gas, unknowns) =>
            {
                maxwellian.MomentsOf(gas, unknowns.AsSpan(.._count));
                flow.Pieces.Carry(unknowns.AsSpan(.._count), gas.Temperature, unknowns.AsSpan(_count..));
            }
        );
    }

    public ReadOnlySpan<double> this[int cell] => Unknowns[cell];

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        Flow.Pieces.Sum(this[cell][.._count], _whole);
        return _whole;
    }

    protected override double[] ProfileOf(int cell)
    {
        GasState gas = Flow.Pieces.GasOf(this[cell][.._count]);
        Span<double> energy = stackalloc double[1];
        Flow.Pieces.Sum(this[cell][_count..], energy);
        return [gas.Density, gas.Temperature, energy[0] / gas.Density];
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        Carried energy = new(this[cell][_count..], positive[_count..], negative[_count..]);
        Tally(
            _closure
                .SolveAlong(this[cell][.._count], _states[cell], [], positive[.._count], negative[.._count], energy)
                .Status
        );
    }

    protected override void Collide(int cell, double time, CollisionStep step)
    {
        Span<double> unknowns = Unknowns[cell];
        Tally(_collisions.Relax(unknowns[.._count], unknowns[_count..], time * Flow.RateOf(MomentsOf(cell))));
    }
}

/// <summary>The same model by a reduced DVM, on the same nodes along vx. Its third field is the rotational energy.</summary>
internal sealed class RotatingNodes : ShockSolver
{
    private readonly ReducedGas _gas;
    private readonly RotationModel _model;

    public RotatingNodes(Flow flow, RotationModel model)
        : base(flow, 3 * flow.Grid.X.Count)
    {
        _gas = new ReducedGas(flow.Grid.X);
        _model = model;
        Begin((gas, f) => _gas.Blend(f, 1, new(gas.Density, gas.Velocity.X, gas.Temperature), (gas.Temperature, 0)));
    }

    public override ReadOnlySpan<double> MomentsOf(int cell) => _gas.MomentsOf(Unknowns[cell]);

    protected override double[] ProfileOf(int cell)
    {
        Bulk bulk = _gas.BulkOf(Unknowns[cell]);
        return [bulk.Density, bulk.Temperature, _gas.Moment(EnergyOf(cell), 0) / bulk.Density];
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative) =>
        _gas.FindFluxes(Unknowns[cell], positive, negative);

    protected override void Collide(int cell, double time, CollisionStep step)
    {
        (double n, double u, double translational, double q) = _gas.BulkOf(Unknowns[cell]);
        double rotational = _gas.Moment(EnergyOf(cell), 0) / n;
        double mean = ((3 * translational) + (2 * rotational)) / 5;
        double s = time * Flow.CollisionRate(n, translational);
        double z = _model.CollisionNumberAt(translational);
        double Kept(double rate) => (Math.Exp(-rate * s) - Math.Exp(-s)) / (1 - Math.Exp(-s));

        double cap = Math.Min(1, 2 * n * Math.Pow(translational, 1.5) / Math.Abs(q));
        double heat = cap * Kept((2.0 / 3) + ((1 - _model.Omega0) / (3 * z))) * q;
        double carriedRate = _model.Schmidt + ((1 - _model.Schmidt) * (1 - _model.Omega1) / z);
        _gas.Blend(
            Unknowns[cell],
            1 - Math.Exp(-s),
            new Bulk(n, u, mean + (Kept(1 / z) * (translational - mean)), heat),
            (mean + (Kept(1 / z) * (rotational - mean)), cap * Kept(carriedRate) * _gas.Moment(EnergyOf(cell), 1, u))
        );
    }

    private ReadOnlySpan<double> EnergyOf(int cell) => Unknowns[cell].AsSpan(2 * _gas.Nodes);
}
