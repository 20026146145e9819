using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The reference (DVM): a cell keeps f at every node, so it needs no closure.</summary>
internal sealed class DiscreteVelocitySolver : Solver
{
    private readonly NodeSpeeds _speeds;
    private readonly CollisionTarget _collisions;
    private readonly MomentCalculator _forCollisions;
    private readonly MomentCalculator _forOutput;
    private readonly double[] _collisionMoments;
    private readonly double[] _moments = new double[Moments.Count(3)];
    private readonly double[] _equilibrium;
    private readonly Maxwellian _maxwellian;
    private readonly Ghost[] _ghosts;
    private readonly FusedUpwind? _fused;

    public DiscreteVelocitySolver(Flow flow, bool isFused = true)
        : base(flow, flow.Grid.Count)
    {
        int order = flow.Model == CollisionModel.Shakhov ? 3 : 2;
        _speeds = new NodeSpeeds(flow.Grid);
        _collisions = new CollisionTarget(flow.Grid, order, flow.Model);
        _forCollisions = new MomentCalculator(flow.Grid, order);
        _forOutput = new MomentCalculator(flow.Grid, order: 3);
        _collisionMoments = new double[Moments.Count(order)];
        _equilibrium = new double[flow.Grid.Count];

        _maxwellian = new Maxwellian(flow.Grid);
        foreach ((double[] f, Vector3D at) in Unknowns.Zip(Mesh.Centres))
        {
            _maxwellian.DistributionOf(flow.Start(at), f);
        }

        // Faces with the same boundary share their arrays, which keeps those in the cache.
        Dictionary<Face, Ghost> ghosts = Mesh
            .Faces.Select(face => face with { Cell = 0 })
            .Distinct()
            .ToDictionary(face => face, face => new Ghost(face, _maxwellian, _speeds));
        _ghosts = Array.ConvertAll(Mesh.Faces, face => ghosts[face with { Cell = 0 }]);
        isFused &= flow is { Scheme: Scheme.FirstOrder, Dimensions: < 3 } && flow.Acceleration == default;
        _fused = isFused ? new FusedUpwind(flow, Mesh, _speeds, _ghosts, Unknowns) : null;
    }

    public override int ValuesPerCell => Flow.Grid.Count;

    /// <summary>At first order, in one or two dimensions, a cell moves and collides while it is in the cache, and no flux is stored.</summary>
    public override void Step()
    {
        if (_fused is null)
        {
            base.Step();
            return;
        }

        bool collides = Flow.HasCollisions;
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            _fused.Move(cell);
            if (collides)
            {
                Collide(cell, TimeStep, CollisionStep.Exact);
            }
        }
    }

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        _forOutput.Compute(Unknowns[cell], _moments);
        return _moments;
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        double[] f = Unknowns[cell];
        for (int axis = 0; axis < Flow.Dimensions; axis++)
        {
            TensorPrimitives.Multiply(f, _speeds.Positive[axis], positive.Slice(axis * f.Length, f.Length));
            TensorPrimitives.Multiply(f, _speeds.Negative[axis], negative.Slice(axis * f.Length, f.Length));
        }
    }

    protected override bool IsSound(int cell) => TensorPrimitives.Sum<double>(Unknowns[cell]) >= 0;

    protected override double DensityOf(int cell) => TensorPrimitives.Dot<double>(Unknowns[cell], _speeds.Weights);

    protected override void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering) =>
        TensorPrimitives.Multiply(_ghosts[face].Entering, _ghosts[face].ScaleForFlux(leaving), entering);

    protected override void Collide(int cell, double time, CollisionStep step)
    {
        _forCollisions.Compute(Unknowns[cell], _collisionMoments);
        _collisions.RelaxDistribution(Unknowns[cell], time * Flow.RateOf(_collisionMoments), step, _collisionMoments);
    }

    /// <summary>f changes as its Maxwellian does, which is right to first order in a slight force.</summary>
    protected override void Kick(int cell, Vector3D change)
    {
        double[] f = Unknowns[cell];
        GasState gas = GasState.Of(MomentsOf(cell));
        (double x, double y, double z) = gas.Velocity;
        _maxwellian.DistributionOf(gas, _equilibrium);
        TensorPrimitives.Subtract<double>(f, _equilibrium, f);
        _maxwellian.DistributionOf(gas with { Velocity = new(x + change.X, y + change.Y, z + change.Z) }, _equilibrium);
        TensorPrimitives.Add<double>(f, _equilibrium, f);
    }
}
