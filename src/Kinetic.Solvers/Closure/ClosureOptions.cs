using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>How to close a cell. The default is plain entropic quadrature (EQMOM) to a moment error of 1e-10.</summary>
public readonly record struct ClosureOptions
{
    private readonly double? _threshold;
    private readonly double? _tolerance;

    /// <summary>The strength of the sparsity penalty: the paper's λ̃, in the units of f. Nodes where the weight is far below it vanish.</summary>
    public double Lambda
    {
        get;
        init => field = Guard.Range(value, 0, double.MaxValue, "Lambda");
    }

    /// <summary>The paper's ε: nodes with f &lt; ε·weight are dropped, and the rest solved again.</summary>
    /// <remarks>By default 0 at λ = 0. Otherwise 1e-7, or less in a cell whose moments need more nodes: see <see cref="ClosureResult.Threshold"/>.</remarks>
    public double Threshold
    {
        get => _threshold ?? (Lambda > 0 ? 1e-7 : 0);
        init => _threshold = Guard.Range(value, 0, double.MaxValue, "The threshold");
    }

    /// <summary>The moment error to reach, from 1e-13 to 1e-4. By default 1e-10.</summary>
    public double Tolerance
    {
        get => _tolerance ?? 1e-10;
        init => _tolerance = Guard.Range(value, 1e-13, 1e-4, "The tolerance");
    }

    internal bool HasThreshold => _threshold is not null;
}
