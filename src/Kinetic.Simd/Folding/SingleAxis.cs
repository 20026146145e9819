using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Folding;

/// <summary>The nodes of y or z for a <see cref="SingleSweep"/>. Those of the half-range come first.</summary>
internal sealed unsafe class SingleAxis(GridAxis axis, int degree)
{
    private readonly double[] _nodes = axis.Nodes.ToArray();
    private readonly double[] _weights = axis.Weights.ToArray();
    private readonly AlignedBuffer _etas = new(axis.Nodes.Length);
    private readonly AlignedBuffer _powers = new(axis.Nodes.Length * SingleSums.MostPowers / 2);

    public int Count { get; private set; }

    /// <summary>The nodes of the half-range, as <see cref="FoldedSums"/> defines it.</summary>
    public int HalfCount { get; private set; }

    public bool IsMirrored { get; private set; }

    public double Centre { get; private set; }

    public double Scale { get; private set; }

    /// <summary>η = (node − centre)/scale.</summary>
    public float* Etas => (float*)_etas.Pointer;

    /// <summary>[k, node]: weight·η^k, for <see cref="SingleSums"/>.</summary>
    public float* Powers => (float*)_powers.Pointer;

    /// <summary>Under a mirror it takes the upper half, and counts each node for its image too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(double centre, double scale, bool isMirrored)
    {
        Centre = centre;
        Scale = scale;
        IsMirrored = isMirrored;
        Count = isMirrored ? (_nodes.Length + 1) / 2 : _nodes.Length;
        HalfCount = 0;
        double inverse = 1 / scale;
        for (int i = 0; i < Count; i++)
        {
            int node = centre > 0 ? i : _nodes.Length - 1 - i;
            HalfCount += (centre > 0 ? -_nodes[node] : _nodes[node]) > 0 ? 1 : 0;
            float eta = (float)((_nodes[node] - centre) * inverse);
            float square = eta * eta;
            float power = (float)(_weights[node] * (isMirrored && node != i ? 2 : 1));
            float* powers = Powers + (i * SingleSums.MostPowers);
            Etas[i] = eta;
            for (int k = 0; k < degree; k += 2)
            {
                powers[k] = power;
                powers[k + 1] = power * eta;
                power *= square;
            }
        }
    }
}
