using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The velocity along each axis at every node of a grid, split by its sign.</summary>
internal sealed class NodeSpeeds
{
    /// <param name="grid">The grid.</param>
    /// <param name="fields">How many distributions a cell keeps on it. Only the first is of mass, and has weights.</param>
    public NodeSpeeds(VelocityGrid grid, int fields = 1)
    {
        (double X, double Y, double Z, double Weight)[] nodes =
        [
            .. from field in Enumerable.Range(0, fields)
            from z in Enumerable.Range(0, grid.Z.Count)
            from y in Enumerable.Range(0, grid.Y.Count)
            from x in Enumerable.Range(0, grid.X.Count)
            select (
                grid.X.Nodes[x],
                grid.Y.Nodes[y],
                grid.Z.Nodes[z],
                field == 0 ? grid.X.Weights[x] * grid.Y.Weights[y] * grid.Z.Weights[z] : 0
            ),
        ];
        Signed =
        [
            Array.ConvertAll(nodes, node => node.X),
            Array.ConvertAll(nodes, node => node.Y),
            Array.ConvertAll(nodes, node => node.Z),
        ];
        Positive = Array.ConvertAll(Signed, speeds => Array.ConvertAll(speeds, v => Math.Max(v, 0)));
        Negative = Array.ConvertAll(Signed, speeds => Array.ConvertAll(speeds, v => Math.Min(v, 0)));
        Weights = Array.ConvertAll(nodes, node => node.Weight);
    }

    public double[][] Signed { get; }

    public double[][] Positive { get; }

    public double[][] Negative { get; }

    public double[] Weights { get; }
}

/// <summary>The f beyond a boundary face of the DVM. A wall's is scaled, so that it sends back the mass that reaches it.</summary>
internal sealed class Ghost
{
    private readonly bool _isWall;
    private readonly double[] _weights;
    private readonly double[] _leavingWeights;
    private readonly double _enteringMass;

    public Ghost(Face face, INodeModel model)
    {
        NodeSpeeds speeds = model.Speeds;
        bool isLower = face.Side == WallSide.Lower;
        _isWall = face.Boundary.IsWall;
        _weights = speeds.Weights;
        F = new double[_weights.Length];
        Entering = new double[F.Length];
        _leavingWeights = new double[F.Length];
        model.Equilibrium(face.Boundary.Gas, F);
        TensorPrimitives.Multiply<double>(F, (isLower ? speeds.Positive : speeds.Negative)[(int)face.Axis], Entering);
        TensorPrimitives.Multiply<double>(
            _weights,
            (isLower ? speeds.Negative : speeds.Positive)[(int)face.Axis],
            _leavingWeights
        );
        _enteringMass = TensorPrimitives.Dot<double>(Entering, _weights);
    }

    public double[] F { get; }

    /// <summary>The flux of <see cref="F"/> into the gas.</summary>
    public double[] Entering { get; }

    /// <summary>The scale, from the flux that leaves the gas.</summary>
    public double ScaleForFlux(ReadOnlySpan<double> leaving) =>
        _isWall ? -TensorPrimitives.Dot<double>(leaving, _weights) / _enteringMass : 1;

    /// <summary>The scale, from the f beside the face.</summary>
    public double ScaleFor(double[] f) =>
        _isWall ? -TensorPrimitives.Dot<double>(f, _leavingWeights) / _enteringMass : 1;
}
