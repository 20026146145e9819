using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Folding;

/// <summary>
/// The nodes of one axis as shells about a centre. A shell is two nodes at ±η with one weight, or a single node.
/// A pair shares the even and the odd part of a polynomial, and half of the multiply-adds of its sums.
/// </summary>
internal sealed unsafe class FoldedAxis
{
    // Nodes this near to mirror images, relative to the longest speed on the axis, differ by their own rounding.
    private const double Rounding = 5e-16;

    private readonly double[] _nodes;
    private readonly double[] _weights;
    private readonly double _slack;
    private readonly double _spacing;
    private readonly int _functions;
    private readonly AlignedBuffer _shells;
    private readonly AlignedBuffer _half;

    /// <param name="axis">Its nodes increase.</param>
    /// <param name="degree">The highest power to tabulate.</param>
    public FoldedAxis(GridAxis axis, int degree)
    {
        _nodes = axis.Nodes.ToArray();
        _weights = axis.Weights.ToArray();
        _slack = Rounding * Math.Max(Math.Abs(_nodes[0]), Math.Abs(_nodes[^1]));
        double spacing = (_nodes[^1] - _nodes[0]) / Math.Max(_nodes.Length - 1, 1);
        bool isUniform = _nodes
            .Index()
            .All(node => Math.Abs(node.Item - _nodes[0] - (node.Index * spacing)) <= 2 * _slack);
        _spacing = isUniform ? spacing : 0;
        _functions = degree + 1;
        Stride = (sizeof(Shell) / sizeof(double)) + degree;
        _shells = new AlignedBuffer(Stride * _nodes.Length);
        _half = new AlignedBuffer(_functions * _nodes.Length);
        CanMirror =
            _nodes.Length > 1 && Enumerable.Range(0, _nodes.Length).All(i => AreMirrored(i, _nodes.Length - 1 - i, 0));
    }

    /// <summary>Whether the nodes and weights are symmetric about 0.</summary>
    public bool CanMirror { get; }

    /// <summary>
    /// The pairs, then the single nodes of each side, all running outward. A fold ends with any node at the centre.
    /// </summary>
    public Shell* Shells => (Shell*)_shells.Pointer;

    /// <summary>The doubles from one shell to the next.</summary>
    public int Stride { get; }

    public int Pairs { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether a node sits at the centre.</summary>
    public bool HasCentre { get; private set; }

    /// <summary>
    /// The change of η from shell to shell, or 0 unless the shells are evenly spaced about a node or a midpoint.
    /// </summary>
    public double Step { get; private set; }

    /// <summary>[k, slot]: weight·node·η^k for the nodes of the half-range, with a step of the degree plus one.</summary>
    public double* HalfPowers => _half.Pointer;

    public int HalfCount { get; private set; }

    /// <summary>The first shell with a node in the half-range.</summary>
    public int HalfStart { get; private set; }

    /// <summary>Gives a slot to each node on the far side of 0 from the centre, of which a shell has at most one.</summary>
    /// <param name="centre">A centre of 0 takes the positive nodes.</param>
    /// <param name="share">What the weights are multiplied by.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SelectHalf(double centre, double share)
    {
        double side = centre > 0 ? -1 : 1;
        HalfCount = 0;
        HalfStart = 0;
        for (int i = 0; i < Count; i++)
        {
            Shell* shell = At(i);
            bool isUpper = side * _nodes[shell->Upper] > 0;
            int node = isUpper ? shell->Upper : shell->Lower;
            shell->Slot = side * _nodes[node] > 0 ? HalfCount : -1;
            shell->Side = isUpper ? 1 : -1;
            if (shell->Slot < 0)
            {
                continue;
            }

            HalfStart = HalfCount == 0 ? i : HalfStart;
            double* powers = HalfPowers + (HalfCount++ * _functions);
            double eta = shell->Side * shell->Eta;
            double power = share * _weights[node] * _nodes[node];
            for (int k = 0; k < _functions; k++)
            {
                powers[k] = power;
                power *= eta;
            }
        }
    }

    /// <summary>Pairs the nodes about a centre, with η = (node − centre)/scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fold(double centre, double scale)
    {
        int upper = 0;
        while (upper < _nodes.Length && _nodes[upper] <= centre + _slack)
        {
            upper++;
        }

        int lower = upper - (upper > 0 && _nodes[upper - 1] >= centre - _slack ? 2 : 1);
        bool isUpward = _nodes.Length - upper > lower;
        int near = isUpward ? upper : lower;
        int far = isUpward ? lower : upper;
        int way = isUpward ? 1 : -1;
        double inverse = 1 / scale;
        HasCentre = upper - lower == 2;
        Count = 0;
        for (; Has(near) && Has(far) && AreMirrored(far, near, centre); near += way, far -= way)
        {
            Add(near, far, centre, inverse, 1);
        }

        Pairs = Count;
        Step = Pairs > 0 && !Has(far) ? way * _spacing * inverse : 0;
        for (; Has(near); near += way)
        {
            Add(near, near, centre, inverse, 1);
        }

        for (; Has(far); far -= way)
        {
            Add(far, far, centre, inverse, 1);
        }

        if (HasCentre)
        {
            Add(lower + 1, lower + 1, centre, inverse, 1);
        }
    }

    /// <summary>Takes every node singly, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Unfold(double centre, double scale)
    {
        double inverse = 1 / scale;
        Count = 0;
        Pairs = 0;
        Step = 0;
        for (int i = 0; i < _nodes.Length; i++)
        {
            Add(i, i, centre, inverse, 1);
        }
    }

    /// <summary>
    /// For a field that is even about 0: takes the upper half, and counts each node for its image too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mirror(double scale)
    {
        double inverse = 1 / scale;
        Count = 0;
        Pairs = 0;
        HasCentre = _nodes.Length % 2 == 1;
        Step = _spacing * inverse;
        for (int i = _nodes.Length / 2; i < _nodes.Length; i++)
        {
            Add(i, i, 0, inverse, (2 * i) + 1 == _nodes.Length ? 1 : 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Shell* At(int index) => (Shell*)(_shells.Pointer + (index * Stride));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Has(int node) => (uint)node < (uint)_nodes.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AreMirrored(int lower, int upper, double centre) =>
        Math.Abs(_nodes[lower] - centre + (_nodes[upper] - centre)) <= _slack
        && Math.Abs(_weights[lower] - _weights[upper]) <= Rounding * _weights[upper];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int upper, int lower, double centre, double inverse, double copies)
    {
        Shell* shell = At(Count++);
        double eta = (_nodes[upper] - centre) * inverse;
        double square = eta * eta;
        shell->Eta = eta;
        shell->Square = square;
        shell->Upper = upper;
        shell->Lower = lower;
        double* powers = &shell->Powers;
        double power = copies * _weights[upper];
        for (int k = 0; k < _functions; k += 2)
        {
            powers[k] = power;
            powers[k + 1] = power * eta;
            power *= square;
        }
    }
}

/// <summary>One shell of a <see cref="FoldedAxis"/>.</summary>
internal struct Shell
{
    public double Eta;
    public double Square;

    /// <summary>The node at η.</summary>
    public int Upper;

    /// <summary>The node at −η.</summary>
    public int Lower;

    /// <summary>The place of this shell's node in the half-range, or −1.</summary>
    public nint Slot;

    /// <summary>1 if that node is the one at η, and −1 if it is the one at −η.</summary>
    public double Side;

    /// <summary>The first of weight·η^k, which run on past the end of the struct to an odd degree.</summary>
    public double Powers;
}
