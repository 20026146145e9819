using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The moment method: a cell keeps the moments of each piece, and the closure gives their fluxes.</summary>
internal sealed class MomentSolver : Solver
{
    // Cells are closed in runs of so many, which fill the vector lanes and stay in the cache.
    private const int RunLength = 32;

    private readonly VelocityPieces _pieces;
    private readonly FlowBatch _strict;
    private readonly CollisionTarget _collisions;
    private readonly int _count;
    private readonly double[] _states;
    private readonly double[] _run;
    private readonly double[] _positive;
    private readonly double[] _negative;
    private readonly FlowResult[] _results = new FlowResult[RunLength];
    private readonly double[] _whole;
    private readonly double[] _entering;

    // Each boundary face has one or the other.
    private readonly DiffuseWall?[] _walls;
    private readonly double[][] _inflows;

    // What has flowed into cells that are yet to be closed, which is about one plane of them.
    private readonly double[]?[] _waiting;
    private readonly Stack<double[]> _spare = [];

    /// <param name="flow">The flow.</param>
    /// <param name="order">By default the flow's own.</param>
    /// <param name="tolerance">By default the closure's own.</param>
    public MomentSolver(Flow flow, int? order = null, double? tolerance = null)
        : base(flow, flow.Pieces.Count * Moments.Count(order ?? flow.Order))
    {
        Order = order ?? flow.Order;
        FlowOptions options = new()
        {
            Dimensions = flow.Dimensions,
            Order = Order,
            Tolerance = tolerance,
            Threads = 1,
        };
        _pieces = flow.Pieces;
        Closure = _pieces.Count > 1 ? new(_pieces, options) : new(flow.Grid, options);

        // A slope must leave a cell solvable over a thinner background, so that a flow's noise cannot then push it out.
        _strict = _pieces.Count > 1 ? new(_pieces, options with { Density = _pieces.Density / 4 }) : Closure;
        _collisions = new CollisionTarget(_pieces, Order, flow.Model);
        _count = Closure.MomentCount;
        _states = new double[Mesh.Count * Closure.StateLength];
        _run = new double[RunLength * _count];
        _positive = new double[flow.Dimensions * _run.Length];
        _negative = new double[_positive.Length];
        _whole = new double[Moments.Count(Order)];
        _entering = new double[_count];
        _waiting = new double[Mesh.Count][];

        Maxwellian maxwellian = new(_pieces);
        foreach ((double[] moments, Vector3D at) in Unknowns.Zip(Mesh.Centres))
        {
            maxwellian.MomentsOf(flow.Start(at), moments);
        }

        (DiffuseWall? Wall, double[] Inflow)[] boundaries = Mesh.ForEachFace(face => BoundaryOf(face, maxwellian));
        _walls = Array.ConvertAll(boundaries, boundary => boundary.Wall);
        _inflows = Array.ConvertAll(boundaries, boundary => boundary.Inflow);
    }

    public FlowBatch Closure { get; }

    public int Order { get; }

    public long Solves { get; private set; }

    /// <summary>The solves that passed over the grid.</summary>
    public long Swept { get; private set; }

    /// <summary>The solves that were neither converged nor empty. Their fluxes were still usable.</summary>
    public long Failures { get; private set; }

    public override int ValuesPerCell => _count + Closure.StateLength;

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        _pieces.Sum(Unknowns[cell], _whole);
        return _whole;
    }

    /// <summary>A cell hands its fluxes to its neighbours as soon as it is closed, so none is stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void MoveAtFirstOrder(double time)
    {
        double ratio = time / Flow.CellSize;
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            int place = Tally(Close(cell, Closure));
            int closed = cell - place + RunLength;
            if (_waiting[cell] is double[] inflow)
            {
                Add(Unknowns[cell], 1, inflow);
                Array.Clear(inflow);
                _spare.Push(inflow);
                _waiting[cell] = null;
            }

            for (int axis = 0; axis < Flow.Dimensions; axis++)
            {
                int start = ((place * Flow.Dimensions) + axis) * _count;
                Send(cell, Mesh.Above(cell, axis), ratio, _positive.AsSpan(start, _count), closed);
                Send(cell, Mesh.Below(cell, axis), -ratio, _negative.AsSpan(start, _count), closed);
            }
        }
    }

    protected override void FindFluxes(int cell, Span<double> positive, Span<double> negative)
    {
        int start = Tally(Close(cell, Closure)) * positive.Length;
        _positive.AsSpan(start, positive.Length).CopyTo(positive);
        _negative.AsSpan(start, negative.Length).CopyTo(negative);
    }

    protected override bool IsSound(int cell) => IsSound(_results[Close(cell, _strict)]);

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

    protected override void Collide(int cell, double time, CollisionStep step)
    {
        _pieces.Sum(Unknowns[cell], _whole.AsSpan(..10));
        _collisions.Relax(Unknowns[cell], time * Flow.RateOf(_whole), step);
    }

    protected override void Kick(int cell, Vector3D change) =>
        _pieces.Transform(Unknowns[cell], [1, 0, 0, 0, 1, 0, 0, 0, 1], change, Unknowns[cell]);

    private static bool IsSound(FlowResult result) => result.Status is ClosureStatus.Converged or ClosureStatus.Empty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<double> sum, double factor, ReadOnlySpan<double> term)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(sum);
        ReadOnlySpan<Vector<double>> wideTerm = MemoryMarshal.Cast<double, Vector<double>>(term)[..wide.Length];
        for (int i = 0; i < wide.Length; i++)
        {
            wide[i] += factor * wideTerm[i];
        }

        for (int i = wide.Length * Vector<double>.Count; i < sum.Length; i++)
        {
            sum[i] += factor * term[i];
        }
    }

    /// <summary>Cells come in order, and the first of a run closes them all. Returns the cell's place in its run.</summary>
    private int Close(int cell, FlowBatch closure)
    {
        if (cell % RunLength == 0)
        {
            int cells = Math.Min(RunLength, Mesh.Count - cell);
            for (int place = 0; place < cells; place++)
            {
                Unknowns[cell + place].CopyTo(_run, place * _count);
            }

            closure.Solve(
                new Span2D<double>(_run, cells, _count),
                new Span2D<double>(_states, cell * Closure.StateLength, cells, Closure.StateLength, pitch: 0),
                new Span2D<double>(_positive, cells, Flow.Dimensions * _count),
                new Span2D<double>(_negative, cells, Flow.Dimensions * _count),
                _results.AsSpan(..cells)
            );
        }

        return cell % RunLength;
    }

    private int Tally(int place)
    {
        Solves++;
        Swept += _results[place].Swept ? 1 : 0;
        Failures += IsSound(_results[place]) ? 0 : 1;
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Send(int cell, int neighbour, double factor, ReadOnlySpan<double> flux, int closed)
    {
        Add(Unknowns[cell], -factor, flux);
        if (neighbour < 0)
        {
            FindEntering(~neighbour, flux, _entering);
            Add(Unknowns[cell], -factor, _entering);
        }
        else if (neighbour < closed)
        {
            Add(Unknowns[neighbour], factor, flux);
        }
        else
        {
            Add(_waiting[neighbour] ??= _spare.Count > 0 ? _spare.Pop() : new double[_count], factor, flux);
        }
    }

    private (DiffuseWall? Wall, double[] Inflow) BoundaryOf(Face face, Maxwellian maxwellian)
    {
        (GasState gas, bool isWall) = face.Boundary;
        double[] positive = new double[_count];
        double[] negative = new double[_count];
        maxwellian.HalfRangeFluxesOf(gas, face.Axis, positive, negative);
        DiffuseWall? wall = isWall ? new(_pieces, Order, face.Axis, face.Side, gas.Temperature, gas.Velocity) : null;
        return (wall, face.Side == WallSide.Lower ? positive : negative);
    }
}
