using System.Runtime.InteropServices;
using Kinetic.Simd;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>The nodes and quadrature weights of one velocity direction. Immutable.</summary>
public sealed class VelocityAxis
{
    // Squares must stay far inside the range of doubles. Each solver checks the higher powers that it needs.
    private const double Largest = 1e100;
    private const double Smallest = 1e-100;

    private readonly double[] _nodes;
    private readonly double[] _weights;
    private readonly double[] _scaledNodes;
    private readonly double[] _scaledWeights;

    /// <summary>
    /// Makes an axis of any increasing nodes with positive weights, such as a stretched or Gauss–Hermite one.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The nodes do not increase, a weight is not positive, or a limit is passed.
    /// </exception>
    public VelocityAxis(ReadOnlySpan<double> nodes, ReadOnlySpan<double> weights)
        : this(nodes, weights, scaleOf: null) { }

    private VelocityAxis(ReadOnlySpan<double> nodes, ReadOnlySpan<double> weights, VelocityAxis? scaleOf)
    {
        Validate(nodes, weights);
        _nodes = nodes.ToArray();
        _weights = weights.ToArray();
        TopSpeed = Math.Max(Math.Abs(nodes[0]), Math.Abs(nodes[^1]));

        // A lone node this near 0 is 0 but for round-off, and says nothing about the units.
        bool hasNoScale = nodes.Length == 1 && TopSpeed <= Limits.RoundOff;
        SpeedUnit = scaleOf?.SpeedUnit ?? (hasNoScale ? 1 : PowerOfTwoNear(TopSpeed));
        WeightUnit = scaleOf?.WeightUnit ?? PowerOfTwoNear(_weights.Sum());
        _scaledNodes = Array.ConvertAll(_nodes, node => node / SpeedUnit);
        _scaledWeights = Array.ConvertAll(_weights, weight => weight / WeightUnit);
    }

    /// <summary>The most nodes on one axis: 65,536.</summary>
    public static int MaxCount => 1 << 16;

    /// <summary>One node at 0 with weight 1: an unused direction of a 1-D or 2-D velocity space.</summary>
    public static VelocityAxis Point { get; } = new([0], [1]);

    /// <summary>The number of nodes.</summary>
    public int Count => _nodes.Length;

    /// <summary>The velocities, increasing.</summary>
    public ReadOnlySpan<double> Nodes => _nodes;

    /// <summary>The quadrature weight of each node.</summary>
    public ReadOnlySpan<double> Weights => _weights;

    /// <summary>That of the fastest node.</summary>
    internal double TopSpeed { get; }

    /// <summary>
    /// Solvers divide by these units so that SI and model data look alike. Powers of two make that exact.
    /// </summary>
    internal double SpeedUnit { get; }

    internal double WeightUnit { get; }

    internal ReadOnlySpan<double> ScaledNodes => _scaledNodes;

    internal ReadOnlySpan<double> ScaledWeights => _scaledWeights;

    /// <summary>Whether <see cref="Uniform"/> makes this very axis from its count and ends.</summary>
    internal bool IsUniform =>
        Count > 1
        && Uniform(Count, _nodes[0], _nodes[^1]) is var uniform
        && MemoryMarshal.AsBytes(uniform.Nodes).SequenceEqual(MemoryMarshal.AsBytes(Nodes))
        && uniform.Weights.SequenceEqual(Weights);

    internal GridAxis Scaled => new(_scaledNodes, _scaledWeights);

    /// <summary>
    /// Makes evenly spaced nodes, both ends included. Every node has the spacing as its weight.
    /// A single node sits midway and has weight 1.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The extent is reversed, empty or not finite, or the count is out of range.
    /// </exception>
    public static VelocityAxis Uniform(int count, double first, double last)
    {
        ValidateCount(count);
        if (!double.IsFinite(first) || !double.IsFinite(last) || first > last || (first == last && count > 1))
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The extent {first}:{last} is {(first > last ? "reversed" : first == last ? "empty" : "not finite")}: the first node must be below the last."
                )
            );
        }

        if (count == 1)
        {
            return new VelocityAxis([(first + last) / 2], [1]);
        }

        // Measured from the middle, the nodes of a symmetric extent are exact mirror images.
        double spacing = (last - first) / (count - 1);
        double middle = (first + last) / 2;
        double[] nodes = new double[count];
        double[] weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            nodes[i] = middle + ((i - ((count - 1) / 2.0)) * spacing);
            weights[i] = spacing;
        }

        nodes[0] = first;
        nodes[^1] = last;
        return new VelocityAxis(nodes, weights);
    }

    /// <summary>
    /// The index i of the interval from node i to node i + 1 that is nearest to a velocity. Needs two nodes.
    /// </summary>
    internal int IntervalAt(double velocity)
    {
        int low = 0;
        for (int size = Count - 1; size > 1; size -= size >> 1)
        {
            low += _nodes[low + (size >> 1)] <= velocity ? size >> 1 : 0;
        }

        return low;
    }

    /// <summary>Whether another axis has these nodes, to some share of the greatest speed.</summary>
    internal bool HasNodesNear(VelocityAxis other, double share)
    {
        double slack = share * Math.Max(Math.Abs(_nodes[0]), Math.Abs(_nodes[^1]));
        return Count == other.Count
            && _nodes.Zip(other._nodes).All(pair => Math.Abs(pair.First - pair.Second) <= slack);
    }

    /// <summary>The distance between the nodes around a velocity; 0 on an axis of one node.</summary>
    internal double SpacingAt(double velocity) =>
        Count > 1 && IntervalAt(velocity) is int i ? _nodes[i + 1] - _nodes[i] : 0;

    /// <summary>Fewer nodes with the same ends, stretching and units.</summary>
    internal VelocityAxis Resample(int count)
    {
        if (count >= Count)
        {
            return this;
        }

        double ratio = (Count - 1.0) / (count - 1);
        double[] nodes = new double[count];
        double[] weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            int left = Math.Min((int)(i * ratio), Count - 2);
            nodes[i] = double.Lerp(_nodes[left], _nodes[left + 1], Math.Min(1, (i * ratio) - left));
            weights[i] = double.Lerp(_weights[left], _weights[left + 1], Math.Min(1, (i * ratio) - left)) * ratio;
        }

        nodes[0] = _nodes[0];
        nodes[^1] = _nodes[^1];
        return new VelocityAxis(nodes, weights, scaleOf: this);
    }

    private static double PowerOfTwoNear(double value) => Math.ScaleB(1, Math.ILogB(value) + 1);

    private static void ValidateCount(int count)
    {
        if (count < 1 || count > MaxCount)
        {
            throw new ArgumentException(
                $"An axis of {count} nodes is too {(count < 1 ? "small" : "large")}: it takes 1 to {MaxCount}."
            );
        }
    }

    private static void Validate(ReadOnlySpan<double> nodes, ReadOnlySpan<double> weights)
    {
        ValidateCount(nodes.Length);
        Guard.Length(weights, nodes.Length, "one per node");
        for (int i = 0; i < nodes.Length; i++)
        {
            string? fault =
                !(Math.Abs(nodes[i]) <= Largest) ? "velocities must be finite and within ±1e100"
                : i > 0 && nodes[i] <= nodes[i - 1] ? "nodes must increase"
                : !(weights[i] > 0 && double.IsFinite(weights[i])) ? "weights must be positive and finite"
                : null;
            if (fault is not null)
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"Node {i} is {nodes[i]} with weight {weights[i]}, but {fault}.")
                );
            }
        }

        if (nodes.Length > 1 && nodes[^1] - nodes[0] < 2 * Smallest)
        {
            throw new ArgumentException("The axis spans less than 2e-100; give the velocities in other units.");
        }
    }
}
