using Kinetic.Solvers;

namespace Flows;

/// <summary>The moment method: a cell keeps the moments of each piece, and the closure gives their fluxes.</summary>
internal sealed class MomentSolver : Solver
{
    private readonly VelocityPieces _pieces;
    private readonly CollisionTarget _collisions;
    private readonly double[][] _states;
    private readonly double[] _whole;
    private readonly double[][] _unused;

    // Each boundary face has one or the other.
    private readonly DiffuseWall?[] _walls;
    private readonly double[][] _inflows;

    /// <param name="flow">The flow.</param>
    /// <param name="order">By default the flow's own.</param>
    /// <param name="tolerance">By default the closure's own.</param>
    public MomentSolver(Flow flow, int? order = null, double? tolerance = null)
        : base(flow, flow.Pieces.Count * Moments.Count(order ?? flow.Order))
    {
        _pieces = flow.Pieces;
        Closure = NewClosure(flow, order ?? flow.Order, tolerance);
        _collisions = new CollisionTarget(_pieces, Closure.Order, flow.Model);
        _states = Arrays(Mesh.Count, Closure.StateLength);
        _whole = new double[Moments.Count(Closure.Order)];
        _unused = Arrays(2, flow.Dimensions * Closure.MomentCount);

        Maxwellian maxwellian = new(_pieces);
        foreach ((double[] moments, Vector3D at) in Unknowns.Zip(Mesh.Centres))
        {
            maxwellian.MomentsOf(flow.Start(at), moments);
        }

        double[] leaving = new double[Closure.MomentCount];
        _walls = new DiffuseWall?[Mesh.Faces.Length];
        _inflows = Arrays(Mesh.Faces.Length, Closure.MomentCount);
        foreach ((int i, (_, Axis axis, WallSide side, (GasState gas, bool isWall))) in Mesh.Faces.Index())
        {
            _walls[i] = isWall ? new(_pieces, Closure.Order, axis, side, gas.Temperature, gas.Velocity) : null;
            bool isLower = side == WallSide.Lower;
            maxwellian.HalfRangeFluxesOf(gas, axis, isLower ? _inflows[i] : leaving, isLower ? leaving : _inflows[i]);
        }
    }

    public FlowClosure Closure { get; }

    public long Solves { get; private set; }

    /// <summary>The solves that passed over the grid.</summary>
    public long Swept { get; private set; }

    /// <summary>The solves that were neither converged nor empty. Their fluxes were still usable.</summary>
    public long Failures { get; private set; }

    public override int ValuesPerCell => Closure.MomentCount + Closure.StateLength;

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        _pieces.Sum(Unknowns[cell], _whole);
        return _whole;
    }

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

    protected override double DensityOf(int cell) => MomentsOf(cell)[0];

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

    protected override void Collide(int cell, double time, CollisionStep step) =>
        _collisions.Relax(Unknowns[cell], time * Flow.RateOf(MomentsOf(cell)), step);

    protected override void Kick(int cell, Vector3D change) =>
        _pieces.Transform(Unknowns[cell], [1, 0, 0, 0, 1, 0, 0, 0, 1], change, Unknowns[cell]);

    private static FlowClosure NewClosure(Flow flow, int order, double? tolerance) =>
        (flow.Pieces.Count > 1, tolerance) switch
        {
            (true, double given) => new(flow.Pieces, order, flow.Dimensions, density: 1, given),
            (true, null) => new(flow.Pieces, order, flow.Dimensions, density: 1),
            (false, double given) => new(flow.Grid, order, flow.Dimensions, given),
            (false, null) => new(flow.Grid, order, flow.Dimensions),
        };
}
