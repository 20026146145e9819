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
    private readonly double[] _target;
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
        _target = new double[flow.Grid.Count];

        Maxwellian maxwellian = new(flow.Grid);
        foreach ((double[] f, (double x, double y)) in Unknowns.Zip(Mesh.Centres))
        {
            maxwellian.DistributionOf(flow.Start(x, y), f);
        }

        // Faces with the same boundary share their arrays, which keeps those in the cache.
        Dictionary<Face, Ghost> ghosts = Mesh
            .Faces.Select(face => face with { Cell = 0 })
            .Distinct()
            .ToDictionary(face => face, face => new Ghost(face, maxwellian, _speeds));
        _ghosts = Array.ConvertAll(Mesh.Faces, face => ghosts[face with { Cell = 0 }]);
        _fused = flow.IsSecondOrder || !isFused ? null : new FusedUpwind(flow, Mesh, _speeds, _ghosts, Unknowns);
    }

    public override int ValuesPerCell => Flow.Grid.Count;

    /// <summary>At first order a cell moves and collides while it is in the cache, and no flux is stored.</summary>
    public override void Step()
    {
        if (_fused is null)
        {
            base.Step();
            return;
        }

        double time = Flow.TimeStep;
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            _fused.Move(cell);
            Collide(cell, time);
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

    protected override void Collide(int cell, double time)
    {
        if (!Flow.HasCollisions)
        {
            return;
        }

        double[] f = Unknowns[cell];
        _forCollisions.Compute(f, _collisionMoments);
        double rate = _collisions.FrequencyFactor * Flow.RateOf(_collisionMoments);
        if (rate > 0 && _collisions.GetDistribution(_collisionMoments, _target) == ClosureStatus.Converged)
        {
            TensorPrimitives.Lerp<double>(f, _target, 1 - Math.Exp(-rate * time), f);
        }
    }
}
