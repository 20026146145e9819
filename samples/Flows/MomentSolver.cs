using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The moment method: a cell keeps its moments, and the closure gives their fluxes.</summary>
internal sealed class MomentSolver : Solver
{
    private readonly CollisionTarget _collisions;
    private readonly double[][] _states;
    private readonly double[] _target;
    private readonly double[][] _unused;

    // Each boundary face has one or the other.
    private readonly DiffuseWall?[] _walls;
    private readonly double[][] _inflows;

    public MomentSolver(Flow flow, int order, double tolerance = 1e-4)
        : base(flow, Moments.Count(order))
    {
        Closure = new FlowClosure(flow.Grid, order, flow.Dimensions, tolerance);
        _collisions = new CollisionTarget(flow.Grid, order, flow.Model);
        _states = Arrays(Mesh.Count, Closure.StateLength);
        _target = new double[Closure.MomentCount];
        _unused = Arrays(2, flow.Dimensions * Closure.MomentCount);

        Maxwellian maxwellian = new(flow.Grid);
        foreach ((double[] moments, (double x, double y)) in Unknowns.Zip(Mesh.Centres))
        {
            maxwellian.MomentsOf(flow.Start(x, y), moments);
        }

        _walls = new DiffuseWall?[Mesh.Faces.Length];
        _inflows = Arrays(Mesh.Faces.Length, Closure.MomentCount);
        foreach ((int i, (_, Axis axis, WallSide side, (GasState gas, bool isWall))) in Mesh.Faces.Index())
        {
            _walls[i] = isWall ? new DiffuseWall(flow.Grid, order, axis, side, gas.Temperature, gas.Velocity) : null;
            bool isLower = side == WallSide.Lower;
            maxwellian.HalfRangeFluxesOf(gas, axis, isLower ? _inflows[i] : _target, isLower ? _target : _inflows[i]);
        }
    }

    public FlowClosure Closure { get; }

    public long Solves { get; private set; }

    /// <summary>The solves that passed over the grid.</summary>
    public long Swept { get; private set; }

    /// <summary>The solves that were neither converged nor empty. Their fluxes were still usable.</summary>
    public long Failures { get; private set; }

    public override int ValuesPerCell => Closure.MomentCount + Closure.StateLength;

    public override ReadOnlySpan<double> MomentsOf(int cell) => Unknowns[cell];

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        FlowResult result = Closure.Solve(Unknowns[cell], _states[cell], positive, negative);
        Solves++;
        Swept += result.Swept ? 1 : 0;
        Failures += result.Status is ClosureStatus.Converged or ClosureStatus.Empty ? 0 : 1;
    }

    protected override bool IsSound(int cell) =>
        Closure.Solve(Unknowns[cell], _states[cell], _unused[0], _unused[1]).Status
            is ClosureStatus.Converged
                or ClosureStatus.Empty;

    protected override double DensityOf(int cell) => Unknowns[cell][0];

    protected override void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering)
    {
        if (_walls[face] is DiffuseWall wall)
        {
            wall.Reflect(leaving, entering);
        }
        else
        {
            _inflows[face].CopyTo(entering);
        }
    }

    protected override void Collide(int cell, double time)
    {
        double[] moments = Unknowns[cell];
        double rate = _collisions.FrequencyFactor * Flow.RateOf(moments);

        // A target that the grid cannot hold would not conserve, so such a cell does not collide.
        if (rate > 0 && _collisions.GetMoments(moments, _target) == ClosureStatus.Converged)
        {
            TensorPrimitives.Lerp<double>(moments, _target, 1 - Math.Exp(-rate * time), moments);
        }
    }
}
