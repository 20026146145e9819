using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The reduced DVM on a body-fitted mesh, with the moment method's nodes along vx and vy.</summary>
internal sealed class SteadyNodes : SteadySolver
{
    private readonly ReducedModel _model;
    private readonly double[] _stream;
    private readonly double[] _wall;
    private readonly double[] _cell;

    public SteadyNodes(Flow flow, PolarMesh mesh, GasState stream, double wallTemperature)
        : base(flow, mesh, 2 * flow.Grid.X.Count * flow.Grid.Y.Count)
    {
        _model = new ReducedModel(flow.On(new VelocityGrid(flow.Grid.X, flow.Grid.Y)));
        (_stream, _wall, _cell) = (new double[Length], new double[Length], new double[Length]);
        _model.Equilibrium(stream, _stream);
        _model.Equilibrium(new GasState(1, default, wallTemperature), _wall);
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            _stream.CopyTo(Of(cell));
        }
    }

    public override GasState GasOf(int cell)
    {
        Of(cell).CopyTo(_cell);
        return GasState.Of(_model.MomentsOf(_cell), dimensions: 3);
    }

    protected override void FindLeaving()
    {
        for (int face = 0; face < Mesh.Count * PolarMesh.Sides; face++)
        {
            (int cell, int side) = Math.DivRem(face, PolarMesh.Sides);
            FindFlux(Of(cell), Mesh.Edges[cell][side].Normal, 1, LeavingOf(cell, side));
        }
    }

    protected override ReadOnlySpan<double> Entering(int cell, int side, Span<double> spare)
    {
        Edge edge = Mesh.Edges[cell][side];
        FindFlux(edge.Beyond == PolarMesh.Wall ? _wall : _stream, edge.Normal, -1, spare);
        if (edge.Beyond == PolarMesh.Wall)
        {
            double[] weights = _model.Speeds.Weights;
            TensorPrimitives.Multiply(
                spare,
                TensorPrimitives.Dot<double>(LeavingOf(cell, side), weights)
                    / TensorPrimitives.Dot<double>(spare, weights),
                spare
            );
        }

        return spare;
    }

    protected override WallLoad LoadOf(int cell, int side)
    {
        TensorPrimitives.Subtract(LeavingOf(cell, side), Entering(cell, side, new double[Length]), _cell);
        ReadOnlySpan<double> net = _model.MomentsOf(_cell);
        Vector3D n = Mesh.Edges[cell][side].Normal;
        double pressure = (net[1] * n.X) + (net[2] * n.Y);
        return new(pressure, new(net[1] - (pressure * n.X), net[2] - (pressure * n.Y)), net[4] / 2);
    }

    protected override void Collide(int cell, double time)
    {
        Of(cell).CopyTo(_cell);
        _model.Collide(_cell, time, CollisionStep.Exact);
        _cell.CopyTo(Of(cell));
    }

    /// <summary>flux = max(sign·v·n, 0)·f.</summary>
    private void FindFlux(ReadOnlySpan<double> f, Vector3D normal, double sign, Span<double> flux)
    {
        TensorPrimitives.Multiply<double>(_model.Speeds.Signed[0], sign * normal.X, flux);
        TensorPrimitives.MultiplyAdd<double>(_model.Speeds.Signed[1], sign * normal.Y, flux, flux);
        TensorPrimitives.Max(flux, 0, flux);
        TensorPrimitives.Multiply(flux, f, flux);
    }
}
