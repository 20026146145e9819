using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// An answer to an <see cref="EntropyProblem"/>, or a guess at one. The steps that improve it take it as an argument.
/// </summary>
internal sealed class Solution(VelocityGrid grid, int order, int directions = 0)
{
    private readonly AlignedBuffer _nodes = grid.NewField();

    private readonly double[] _correction = new double[Moments.Count(order)];

    /// <summary>The coefficients of p in the standard basis: the paper's y.</summary>
    public double[] Multipliers { get; } = new double[Moments.Count(order)];

    /// <summary>Where this solution's Newton sweeps go.</summary>
    public SweptMoments Table { get; } = new(grid, order, directions);

    /// <summary>The moments of f, once a solve has succeeded or f has been measured.</summary>
    public Measurement Measured { get; } = new(grid, order);

    /// <summary>Whether f is that of <see cref="Table"/>, times 1 + δp if corrected, and was measured from it.</summary>
    public bool IsCertified { get; set; }

    /// <summary>Whether f is <see cref="Nodes"/>, because no polynomial in doubles gives it closely enough.</summary>
    public bool IsNodal { get; private set; }

    /// <summary>
    /// Whether the last Newton step δp is taken to first order, so that f = exp(p − δp + offset)·(1 + δp).
    /// </summary>
    public bool IsCorrected { get; private set; }

    /// <summary>The coefficients of δp.</summary>
    public ReadOnlySpan<double> Correction => _correction;

    /// <summary>Whether <see cref="Nodes"/> holds f.</summary>
    public bool HasNodes { get; private set; }

    public ReadOnlySpan<double> Nodes => _nodes.Span[..grid.Count];

    /// <summary>Makes f = exp(p + offset), and returns p's coefficients to change.</summary>
    public Span<double> AsPolynomial()
    {
        IsNodal = false;
        IsCorrected = false;
        HasNodes = false;
        IsCertified = false;
        return Multipliers;
    }

    /// <summary>Multiplies the f of <see cref="Table"/> by 1 + δp.</summary>
    public void Correct(ReadOnlySpan<double> change)
    {
        ShortVector.AddScaled(1, change, AsPolynomial());
        change.CopyTo(_correction);
        IsCorrected = true;
        IsCertified = true;
    }

    /// <summary>Returns room to keep the values of f in, whatever its form.</summary>
    public Span<double> KeepNodes()
    {
        HasNodes = true;
        return _nodes.Span[..grid.Count];
    }

    /// <summary>Makes f a value at each node, and returns them to fill.</summary>
    public Span<double> AsNodes()
    {
        IsNodal = true;
        IsCertified = false;
        IsCorrected = false;
        return KeepNodes();
    }

    public void CopyFrom(Solution other)
    {
        other.Multipliers.CopyTo(AsPolynomial());
        other.Correction.CopyTo(_correction);
        IsCorrected = other.IsCorrected;
        if (other.IsNodal)
        {
            other.Nodes.CopyTo(AsNodes());
        }
    }

    /// <summary>Multiplies f by a positive factor.</summary>
    public void Scale(double factor)
    {
        Multipliers[0] += Math.Log(factor);
        IsCertified = false;
        if (HasNodes)
        {
            Fields.Scale(Nodes, factor, KeepNodes());
        }
    }
}
