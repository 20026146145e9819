using Kinetic.Solvers;

namespace Flows;

/// <summary>What a DVM keeps at the nodes of a cell, and how that collides.</summary>
internal interface INodeModel
{
    NodeSpeeds Speeds { get; }

    void Equilibrium(in GasState gas, Span<double> f);

    /// <summary>To order 3, and valid until the next call.</summary>
    ReadOnlySpan<double> MomentsOf(double[] f);

    void Collide(double[] f, double time, CollisionStep step);
}

/// <summary>f itself, on all three axes.</summary>
internal sealed class FullModel(Flow flow) : INodeModel
{
    private readonly Maxwellian _maxwellian = new(flow.Grid);
    private readonly CollisionTarget _collisions = new(flow.Grid, OrderOf(flow), flow.Model);
    private readonly MomentCalculator _forCollisions = new(flow.Grid, OrderOf(flow));
    private readonly MomentCalculator _forOutput = new(flow.Grid, order: 3);
    private readonly double[] _collisionMoments = new double[Moments.Count(OrderOf(flow))];
    private readonly double[] _moments = new double[Moments.Count(3)];

    public NodeSpeeds Speeds { get; } = new(flow.Grid);

    public void Equilibrium(in GasState gas, Span<double> f) => _maxwellian.DistributionOf(gas, f);

    public ReadOnlySpan<double> MomentsOf(double[] f)
    {
        _forOutput.Compute(f, _moments);
        return _moments;
    }

    public void Collide(double[] f, double time, CollisionStep step)
    {
        _forCollisions.Compute(f, _collisionMoments);
        _collisions.RelaxDistribution(f, time * flow.RateOf(_collisionMoments), step, _collisionMoments);
    }

    private static int OrderOf(Flow flow) =>
        flow.Model is CollisionModel.Shakhov or CollisionModel.CappedShakhov ? 3 : 2;
}
