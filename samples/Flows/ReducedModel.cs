using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Chu's reduction, for BGK in one or two dimensions: the axes that the flow does not use are integrated out. That leaves
/// a distribution of mass and one of the energy along those axes. A 1-D flow with shear has a third, of the momentum vy.
/// </summary>
/// <remarks>A uniform drift across the flow is only a change of frame, so it is left out.</remarks>
internal sealed class ReducedModel : INodeModel
{
    private readonly Flow _flow;
    private readonly bool _hasShear;
    private readonly int _nodes;
    private readonly Maxwellian _maxwellian;
    private readonly double[] _equilibrium;
    private readonly double[] _moments = new double[Moments.Count(3)];

    // The weight times 1, vx, vy and the square of the speed, at each node.
    private readonly double[][] _weights;

    /// <param name="flow">The flow, whose grid has one node along each axis that it does not use.</param>
    /// <param name="hasShear">Whether a 1-D flow's vy differs from place to place.</param>
    public ReducedModel(Flow flow, bool hasShear = false)
    {
        _flow = flow;
        _hasShear = hasShear;
        _nodes = flow.Grid.Count;
        _maxwellian = new Maxwellian(flow.Grid);
        _equilibrium = new double[_nodes];
        Speeds = new NodeSpeeds(flow.Grid, hasShear ? 3 : 2);
        double[] Weighted(Func<double, double, double> of) =>
            [
                .. Enumerable
                    .Range(0, _nodes)
                    .Select(i => Speeds.Weights[i] * of(Speeds.Signed[0][i], Speeds.Signed[1][i])),
            ];
        _weights =
        [
            Weighted((_, _) => 1),
            Weighted((x, _) => x),
            Weighted((_, y) => y),
            Weighted((x, y) => (x * x) + (y * y)),
        ];
    }

    public NodeSpeeds Speeds { get; }

    public void Equilibrium(in GasState gas, Span<double> f) => Blend(gas, keep: 0, f);

    /// <summary>The density, the momentum and the energy. The energy is all in M(2, 0, 0), and the rest are 0.</summary>
    public ReadOnlySpan<double> MomentsOf(double[] f)
    {
        ReadOnlySpan<double> mass = f.AsSpan(0, _nodes);
        _moments[0] = TensorPrimitives.Dot(mass, _weights[0]);
        _moments[1] = TensorPrimitives.Dot(mass, _weights[1]);
        _moments[2] =
            _hasShear ? TensorPrimitives.Dot<double>(f.AsSpan(2 * _nodes), _weights[0])
            : _flow.Dimensions > 1 ? TensorPrimitives.Dot(mass, _weights[2])
            : 0;
        _moments[4] =
            TensorPrimitives.Dot(mass, _weights[3])
            + TensorPrimitives.Dot<double>(f.AsSpan(_nodes, _nodes), _weights[0]);
        return _moments;
    }

    public void Collide(double[] f, double time, CollisionStep step)
    {
        ReadOnlySpan<double> m = MomentsOf(f);
        double rate = _flow.RateOf(m);
        if (rate > 0)
        {
            (double x, double y) = (m[1] / m[0], m[2] / m[0]);
            GasState gas = new(m[0], new(x, y), ((m[4] / m[0]) - (x * x) - (y * y)) / 3);
            Blend(gas, step == CollisionStep.Exact ? Math.Exp(-time * rate) : 1 / (1 + (time * rate)), f);
        }
    }

    private void Blend(in GasState gas, double keep, Span<double> f)
    {
        double shear = _hasShear ? gas.Velocity.Y : 0;
        Vector3D along = new(gas.Velocity.X, _flow.Dimensions > 1 ? gas.Velocity.Y : 0);
        _maxwellian.DistributionOf(new GasState((1 - keep) * gas.Density, along, gas.Temperature), _equilibrium);
        ReadOnlySpan<double> factors = [1, ((3 - _flow.Dimensions) * gas.Temperature) + (shear * shear), shear];
        TensorPrimitives.Multiply(f, keep, f);
        for (int start = 0; start < f.Length; start += _nodes)
        {
            Span<double> field = f.Slice(start, _nodes);
            TensorPrimitives.MultiplyAdd<double>(_equilibrium, factors[start / _nodes], field, field);
        }
    }
}
