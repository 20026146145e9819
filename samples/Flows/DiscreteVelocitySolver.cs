using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The reference (DVM): a cell keeps f at every node, so it needs no closure.</summary>
internal sealed class DiscreteVelocitySolver : Solver
{
    private readonly INodeModel _model;
    private readonly double[] _equilibrium;
    private readonly Ghost[] _ghosts;
    private readonly FusedUpwind? _fused;

    public DiscreteVelocitySolver(Flow flow, bool isFused = true)
        : this(flow, new FullModel(flow), isFused) { }

    public DiscreteVelocitySolver(Flow flow, INodeModel model, bool isFused = true)
        : base(flow, model.Speeds.Weights.Length)
    {
        _model = model;
        _equilibrium = new double[ValuesPerCell];
        foreach ((double[] f, Vector3D at) in Unknowns.Zip(Mesh.Centres))
        {
            model.Equilibrium(flow.Start(at), f);
        }

        _ghosts = Mesh.ForEachFace(face => new Ghost(face, model));
        isFused &= flow.Scheme == Scheme.FirstOrder && flow.Acceleration == default;
        _fused = isFused ? new FusedUpwind(flow, Mesh, model.Speeds, _ghosts, Unknowns) : null;
    }

    public override int ValuesPerCell => _model.Speeds.Weights.Length;

    /// <summary>At first order, a cell moves and collides while it is in the cache, and no flux is stored.</summary>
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

    public override ReadOnlySpan<double> MomentsOf(int cell) => _model.MomentsOf(Unknowns[cell]);

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        double[] f = Unknowns[cell];
        for (int axis = 0; axis < Flow.Dimensions; axis++)
        {
            TensorPrimitives.Multiply(f, _model.Speeds.Positive[axis], positive.Slice(axis * f.Length, f.Length));
            TensorPrimitives.Multiply(f, _model.Speeds.Negative[axis], negative.Slice(axis * f.Length, f.Length));
        }
    }

    protected override bool IsSound(int cell) => TensorPrimitives.Sum<double>(Unknowns[cell]) >= 0;

    protected override double DensityOf(int cell) =>
        TensorPrimitives.Dot<double>(Unknowns[cell], _model.Speeds.Weights);

    protected override void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering) =>
        TensorPrimitives.Multiply(_ghosts[face].Entering, _ghosts[face].ScaleForFlux(leaving), entering);

    protected override void Collide(int cell, double time, CollisionStep step) =>
        _model.Collide(Unknowns[cell], time, step);

    /// <summary>f changes as its Maxwellian does, which is right to first order in a slight force.</summary>
    protected override void Kick(int cell, Vector3D change)
    {
        double[] f = Unknowns[cell];
        GasState gas = GasState.Of(MomentsOf(cell));
        (double x, double y, double z) = gas.Velocity;
        _model.Equilibrium(gas, _equilibrium);
        TensorPrimitives.Subtract<double>(f, _equilibrium, f);
        _model.Equilibrium(gas with { Velocity = new(x + change.X, y + change.Y, z + change.Z) }, _equilibrium);
        TensorPrimitives.Add<double>(f, _equilibrium, f);
    }
}
