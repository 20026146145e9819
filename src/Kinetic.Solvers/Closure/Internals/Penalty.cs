using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Kinetic.Simd;

namespace Kinetic.Solvers;

/// <summary>The sparsity half of SPEQ: writes log φ − λ/w into a problem's offset, and drops the nodes where g = f/w is small.</summary>
internal sealed class Penalty(EntropyProblem problem)
{
    private readonly AlignedBuffer _weight = problem.Grid.NewField();

    /// <summary>The paper's w, in the problem's units. Fill it before using a positive λ or a threshold.</summary>
    public Span<double> Weight => _weight.Span[..problem.Grid.Count];

    /// <param name="lambda">λ, in the problem's units.</param>
    /// <param name="prior">φ in any units, or empty for 1. Nodes where it is not positive stay zero.</param>
    /// <returns>The power of two that the prior was multiplied by.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(double lambda, ReadOnlySpan<double> prior)
    {
        problem.HasOffset = lambda > 0 || !prior.IsEmpty;
        if (!problem.HasOffset)
        {
            return 1;
        }

        double scale = prior.IsEmpty ? 1 : SetLogarithm(prior);
        Span<Vector<double>> offset = problem.OffsetField.Vectors(), weight = _weight.Vectors();
        Vector<double> strength = new(lambda);
        for (int i = 0; lambda > 0 && i < offset.Length; i++)
        {
            offset[i] = (prior.IsEmpty ? default : offset[i]) - (strength / Vector.Abs(weight[i]));
        }

        return scale;
    }

    /// <summary>Excludes the nodes of the present solution where f &lt; ε·w. The multipliers then start the second solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropBelow(double threshold)
    {
        problem.ExpandSolution();
        Span<Vector<double>> f = problem.ValueField.Vectors(), offset = EnsureOffset().Vectors(), weight = _weight.Vectors();
        for (int i = 0; i < offset.Length; i++)
        {
            Vector<long> kept = Vector.GreaterThanOrEqual(f[i], threshold * weight[i]) & Vector.GreaterThan(f[i], Vector<double>.Zero);
            offset[i] = Vector.ConditionalSelect(kept, offset[i], new Vector<double>(double.NegativeInfinity));
        }

        problem.IsNodal = false;
    }

    /// <summary>
    /// A target of exactly 0 for a monomial that is never negative forbids every node where that monomial is positive.
    /// No polynomial reaches such zeros, so those nodes are excluded outright.
    /// </summary>
    public void ExcludeForbidden()
    {
        VelocityGrid grid = problem.Grid;
        for (int i = 1; i < problem.Count; i++)
        {
            (int a, int b, int c) = problem.Basis.Layout.Powers[i];
            bool isTrivial = (a > 0 && grid.X.Count == 1) || (b > 0 && grid.Y.Count == 1) || (c > 0 && grid.Z.Count == 1);
            if (problem.Target[i] != 0 || ((a | b | c) & 1) != 0 || isTrivial)
            {
                continue;
            }

            Span<double> offset = EnsureOffset().Span;
            for (int node = 0; node < grid.Count; node++)
            {
                bool vanishes = (a > 0 && grid.X.Nodes[node % grid.X.Count] == 0)
                    || (b > 0 && grid.Y.Nodes[node / grid.X.Count % grid.Y.Count] == 0)
                    || (c > 0 && grid.Z.Nodes[node / grid.X.Count / grid.Y.Count] == 0);
                offset[node] = vanishes ? offset[node] : double.NegativeInfinity;
            }
        }
    }

    public double PeakWeight() => TensorPrimitives.Max<double>(Weight);

    // Near 1, the logarithm keeps all the prior's digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SetLogarithm(ReadOnlySpan<double> prior)
    {
        double scale = Fields.Normaliser(Fields.Survey(prior).Most);
        Fields.Scale(prior, scale, problem.OffsetField.Span);
        foreach (ref Vector<double> value in problem.OffsetField.Vectors())
        {
            Vector<long> positive = Vector.GreaterThan(value, Vector<double>.Zero);
            value = Vector.ConditionalSelect(positive, Vector.Log(Vector.ConditionalSelect(positive, value, Vector<double>.One)), new Vector<double>(double.NegativeInfinity));
        }

        return scale;
    }

    private AlignedBuffer EnsureOffset()
    {
        if (!problem.HasOffset)
        {
            problem.OffsetField.Span.Clear();
            problem.HasOffset = true;
        }

        return problem.OffsetField;
    }
}
