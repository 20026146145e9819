using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The moment method on a body-fitted mesh: one solve gives a cell's fluxes through all its sides.</summary>
internal sealed class SteadyMoments : SteadySolver
{
    private readonly Flow _flow;
    private readonly FlowBatch _closure;
    private readonly CollisionTarget _collisions;
    private readonly double[] _states;
    private readonly double[] _normals;
    private readonly double[] _arriving;
    private readonly double[] _incident;
    private readonly FlowResult[] _results;
    private readonly Dictionary<(int Cell, int Side), DiffuseWall> _walls = [];
    private readonly Dictionary<(int Cell, int Side), double[]> _inflows = [];

    /// <param name="flow">Its velocities and collisions.</param>
    /// <param name="mesh">The mesh.</param>
    /// <param name="stream">The gas at first, and far away.</param>
    /// <param name="wallTemperature">Null for no boundaries at all: beyond each, the gas is that of the cell inside.</param>
    public SteadyMoments(Flow flow, PolarMesh mesh, GasState stream, double? wallTemperature)
        : base(flow, mesh, flow.Pieces.Count * Moments.Count(flow.Order))
    {
        _flow = flow;
        _closure = new FlowBatch(
            flow.Pieces,
            new FlowOptions
            {
                Dimensions = 2,
                Order = flow.Order,
                Threads = 1,
            }
        );
        _collisions = new CollisionTarget(flow.Pieces, flow.Order);
        _states = new double[mesh.Count * _closure.StateLength];
        _normals =
        [
            .. mesh.Edges.SelectMany(edges => edges).SelectMany(edge => new[] { edge.Normal.X, edge.Normal.Y, 0 }),
        ];
        _arriving = new double[Leaving.Length];
        _incident = new double[Length];
        _results = new FlowResult[mesh.Count];

        Maxwellian maxwellian = new(flow.Pieces);
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            maxwellian.MomentsOf(stream, Of(cell));
            foreach ((int side, Edge edge) in mesh.Edges[cell].Index())
            {
                Vector3D inward = new(-edge.Normal.X, -edge.Normal.Y);
                if (edge.Beyond == PolarMesh.Wall && wallTemperature is double temperature)
                {
                    _walls[(cell, side)] = new DiffuseWall(flow.Pieces, flow.Order, inward, temperature);
                }
                else if (edge.Beyond == PolarMesh.Far && wallTemperature is not null)
                {
                    maxwellian.FluxesAlong(stream, inward, _inflows[(cell, side)] = new double[Length], _incident);
                }
            }
        }
    }

    /// <summary>The solves that were not converged. Their fluxes were still usable.</summary>
    public long Failures { get; private set; }

    public override GasState GasOf(int cell) => _flow.Pieces.GasOf(Of(cell));

    protected override void FindLeaving()
    {
        Span2D<double> Rows(double[] values) => new(values, Mesh.Count, values.Length / Mesh.Count);
        _closure.SolveAlong(Rows(Unknowns), Rows(_states), Rows(_normals), Rows(Leaving), Rows(_arriving), _results);
        Failures += _results.Count(result => result.Status != ClosureStatus.Converged);
    }

    protected override ReadOnlySpan<double> Entering(int cell, int side, Span<double> spare)
    {
        if (_inflows.TryGetValue((cell, side), out double[]? inflow))
        {
            return inflow;
        }

        if (!_walls.TryGetValue((cell, side), out DiffuseWall? wall))
        {
            TensorPrimitives.Negate(_arriving.AsSpan(((cell * PolarMesh.Sides) + side) * Length, Length), spare);
            return spare;
        }

        // A wall's fluxes are along its own normal, which points into the cell.
        TensorPrimitives.Negate<double>(LeavingOf(cell, side), _incident);
        wall.Reflect(_incident, spare);
        return spare;
    }

    protected override WallLoad LoadOf(int cell, int side) =>
        _walls[(cell, side)].LoadOf(_incident, Entering(cell, side, new double[Length]));

    protected override void Collide(int cell, double time)
    {
        GasState gas = GasOf(cell);
        _collisions.Relax(Of(cell), time * _flow.CollisionRate(gas.Density, gas.Temperature));
    }
}
