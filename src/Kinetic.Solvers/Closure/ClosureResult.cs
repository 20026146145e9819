namespace Kinetic.Solvers;

/// <summary>The outcome of closing one cell.</summary>
public readonly record struct ClosureResult
{
    internal ClosureResult(
        ClosureStatus status,
        int iterations,
        double momentError,
        double lambda,
        double threshold,
        double blend
    )
    {
        Status = status;
        Iterations = iterations;
        MomentError = momentError;
        Lambda = lambda;
        Threshold = threshold;
        Blend = blend;
    }

    /// <summary>What the closure is.</summary>
    public ClosureStatus Status { get; }

    /// <summary>
    /// Newton and interior-point steps in all, on coarser grids too. A warm start that hits takes none.
    /// </summary>
    public int Iterations { get; }

    /// <summary>
    /// The <see cref="MomentCalculator.MomentError"/> of f against the moments as given. Within the tolerance it may be
    /// an upper bound; beyond it, it is measured. It is 1 for an invalid cell.
    /// </summary>
    public double MomentError { get; }

    /// <summary>The λ that was used.</summary>
    public double Lambda { get; }

    /// <summary>The threshold that was used.</summary>
    public double Threshold { get; }

    /// <summary>
    /// The θ for which f has the moments (1 − θ)·given + θ·equilibrium. At 1, f is the discrete Maxwellian itself.
    /// </summary>
    public double Blend { get; }

    /// <summary>The furthest stage that the solve needed.</summary>
    public ClosureStage Stage { get; internal init; }

    /// <summary>
    /// The cell's standard deviation over the spacing of the nodes at its mean, on the worst axis. Below about 0.7 the
    /// grid is too coarse: the moments may still be met, but the fluxes are the grid's and not the gas's.
    /// </summary>
    public double Resolution { get; internal init; }

    /// <summary>
    /// The distance from the cell's mean to the nearest end of an axis, in standard deviations. Below about 3.5 the
    /// grid cuts off the tails.
    /// </summary>
    public double Containment { get; internal init; }
}
