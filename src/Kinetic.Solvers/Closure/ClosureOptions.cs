using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>How to close a cell. The default is plain entropic quadrature (EQMOM) to a moment error of 1e-10.</summary>
public readonly record struct ClosureOptions
{
    private readonly double? _threshold;
    private readonly double? _tolerance;
    private readonly int? _maxSteps;

    /// <summary>
    /// The strength of the sparsity penalty: the paper's λ̃, in the units of f. Nodes where the weight is far below it
    /// vanish.
    /// </summary>
    /// <remarks>
    /// That removes faint, fast populations even from a converged cell, such as the precursor of a strong shock.
    /// </remarks>
    public double Lambda
    {
        get;
        init => field = Guard.Range(value, 0, double.MaxValue, "Lambda");
    }

    /// <summary>The paper's ε: nodes with f &lt; ε·weight are dropped, and the rest solved again.</summary>
    /// <remarks>
    /// By default 0 at λ = 0. Otherwise 1e-7, or less in a cell whose moments need more nodes: see
    /// <see cref="ClosureResult.Threshold"/>.
    /// </remarks>
    public double Threshold
    {
        get => _threshold ?? (Lambda > 0 ? Limits.UsualThreshold : 0);
        init => _threshold = Guard.Range(value, 0, double.MaxValue, "The threshold");
    }

    /// <summary>The moment error to reach, from 1e-13 to 1e-4. By default 1e-10.</summary>
    public double Tolerance
    {
        get => _tolerance ?? Limits.UsualMomentError;
        init => _tolerance = Guard.Range(value, 1e-13, 1e-4, "The tolerance");
    }

    /// <summary>The most steps that one solve may take in all its stages, at least 1. By default 500.</summary>
    public int MaxSteps
    {
        get => _maxSteps ?? 500;
        init => _maxSteps = (int)Guard.Range(value, 1, int.MaxValue, "The step limit");
    }

    /// <summary>
    /// Checked before each step. A cancelled solve throws <see cref="OperationCanceledException"/>, and leaves f = 0.
    /// </summary>
    public CancellationToken Cancellation { get; init; }

    internal bool HasThreshold => _threshold is not null;
}
