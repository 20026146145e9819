using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The sparsity half of SPEQ: holds the offset log φ − λ/w, and drops the nodes where g = f/w is small.
/// </summary>
internal sealed class Penalty(VelocityGrid grid)
{
    /// <summary>A node whose offset is below this takes no part.</summary>
    public const double Excluded = Simd.Sweeps.BarrierFields.Excluded;

    private readonly AlignedBuffer _weight = grid.NewField();

    // The Newton sweep reads whole registers, past the end of the last row.
    private readonly AlignedBuffer _offset = grid.NewField(spare: 8);
    private bool _hasOffset;

    /// <summary>Empty if it is 0 everywhere. −∞ keeps a node at zero.</summary>
    public ReadOnlySpan<double> Offset => _hasOffset ? _offset.Span[..grid.Count] : default;

    public double PeakWeight => TensorPrimitives.Max<double>(_weight.Span[..grid.Count]);

    /// <summary>The range of the offset over the nodes that are not excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Depth()
    {
        double top = Excluded;
        double bottom = -Excluded;
        foreach (double value in Offset)
        {
            if (value >= Excluded)
            {
                top = double.MaxNative(top, value);
                bottom = double.MinNative(bottom, value);
            }
        }

        return Math.Max(top - bottom, 0);
    }

    /// <summary>Sets the paper's w, which a positive λ or a threshold needs, to factor·weight.</summary>
    public void SetWeight(ReadOnlySpan<double> weight, double factor) => Fields.Scale(weight, factor, _weight.Span);

    public void SetWeight(FactorProducts weight) => weight.Fill(1, _weight.Span);

    /// <param name="lambda">λ, in the problem's units.</param>
    /// <param name="prior">φ in any units, or empty for 1. Nodes where it is not positive stay zero.</param>
    /// <returns>The power of two that the prior was multiplied by.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(double lambda, ReadOnlySpan<double> prior)
    {
        _hasOffset = lambda > 0 || !prior.IsEmpty;
        if (!_hasOffset)
        {
            return 1;
        }

        double scale = prior.IsEmpty ? 1 : SetLogarithm(prior);
        Span<Vector<double>> offset = _offset.Vectors();
        Span<Vector<double>> weight = _weight.Vectors();
        Vector<double> strength = new(lambda);
        for (int i = 0; lambda > 0 && i < weight.Length; i++)
        {
            offset[i] = (prior.IsEmpty ? default : offset[i]) - (strength / Vector.Abs(weight[i]));
        }

        ExcludePadding();

        return scale;
    }

    /// <summary>Excludes the nodes where f &lt; ε·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropBelow(double threshold, AlignedBuffer values)
    {
        Span<Vector<double>> f = values.Vectors();
        Span<Vector<double>> offset = EnsureOffset().Vectors();
        Span<Vector<double>> weight = _weight.Vectors();
        for (int i = 0; i < weight.Length; i++)
        {
            Vector<long> kept =
                Vector.GreaterThanOrEqual(f[i], threshold * weight[i]) & Vector.GreaterThan(f[i], Vector<double>.Zero);
            offset[i] = Vector.ConditionalSelect(kept, offset[i], new Vector<double>(double.NegativeInfinity));
        }
    }

    /// <summary>
    /// A target of exactly 0 for a monomial that is never negative forbids every node where that monomial is positive.
    /// No polynomial reaches such zeros, so those nodes are excluded outright.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExcludeForbidden(ReadOnlySpan<double> target, MomentLayout layout)
    {
        for (int i = 1; i < layout.Count; i++)
        {
            (int a, int b, int c) = layout.Powers[i];
            if (target[i] != 0 || ((a | b | c) & 1) != 0)
            {
                continue;
            }

            bool isTrivial =
                (a > 0 && grid.X.Count == 1) || (b > 0 && grid.Y.Count == 1) || (c > 0 && grid.Z.Count == 1);
            if (isTrivial)
            {
                continue;
            }

            Span<double> offset = EnsureOffset().Span;
            for (int node = 0; node < grid.Count; node++)
            {
                bool vanishes =
                    (a > 0 && grid.X.Nodes[node % grid.X.Count] == 0)
                    || (b > 0 && grid.Y.Nodes[node / grid.X.Count % grid.Y.Count] == 0)
                    || (c > 0 && grid.Z.Nodes[node / grid.X.Count / grid.Y.Count] == 0);
                offset[node] = vanishes ? offset[node] : double.NegativeInfinity;
            }
        }
    }

    // Near 1, the logarithm keeps all the prior's digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SetLogarithm(ReadOnlySpan<double> prior)
    {
        double scale = Fields.Normaliser(Fields.Survey(prior).Most);
        Fields.Scale(prior, scale, _offset.Span);
        foreach (ref Vector<double> value in _offset.Vectors())
        {
            Vector<long> positive = Vector.GreaterThan(value, Vector<double>.Zero);
            value = Vector.ConditionalSelect(
                positive,
                Vector.Log(Vector.ConditionalSelect(positive, value, Vector<double>.One)),
                new Vector<double>(double.NegativeInfinity)
            );
        }

        return scale;
    }

    // The sweep skips a register only if all its lanes are negligible, so stray values there would change the last
    // digits.
    private void ExcludePadding() => _offset.Span[grid.Count..].Fill(double.NegativeInfinity);

    private AlignedBuffer EnsureOffset()
    {
        if (!_hasOffset)
        {
            _offset.Span.Clear();
            ExcludePadding();
            _hasOffset = true;
        }

        return _offset;
    }
}
