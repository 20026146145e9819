using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>An answer to an <see cref="EntropyProblem"/>, or a guess at one. The steps that improve it take it as an argument.</summary>
internal sealed class Solution(VelocityGrid grid, int count)
{
    private readonly AlignedBuffer _nodes = grid.NewField();

    /// <summary>The coefficients of p in the standard basis: the paper's y.</summary>
    public double[] Multipliers { get; } = new double[count];

    /// <summary>Whether f is <see cref="Nodes"/>, because no polynomial in doubles gives it closely enough.</summary>
    public bool IsNodal { get; private set; }

    public ReadOnlySpan<double> Nodes => _nodes.Span[..grid.Count];

    /// <summary>Makes f = exp(p + offset), and returns p's coefficients to change.</summary>
    public Span<double> AsPolynomial()
    {
        IsNodal = false;
        return Multipliers;
    }

    /// <summary>Makes f a value at each node, and returns them to fill.</summary>
    public Span<double> AsNodes()
    {
        IsNodal = true;
        return _nodes.Span[..grid.Count];
    }

    public void CopyFrom(Solution other)
    {
        other.Multipliers.CopyTo(AsPolynomial());
        if (other.IsNodal)
        {
            other.Nodes.CopyTo(AsNodes());
        }
    }

    /// <summary>Multiplies f by a positive factor.</summary>
    public void Scale(double factor)
    {
        Multipliers[0] += Math.Log(factor);
        if (IsNodal)
        {
            Fields.Scale(Nodes, factor, AsNodes());
        }
    }
}
