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

    /// <summary>Newton and interior-point steps in all, on coarser grids too. A warm start that hits takes none.</summary>
    public int Iterations { get; }

    /// <summary>The measured <see cref="MomentCalculator.MomentError"/> of f against the moments as given. It is 1 for an invalid cell.</summary>
    public double MomentError { get; }

    /// <summary>The λ that was used.</summary>
    public double Lambda { get; }

    /// <summary>The threshold that was used.</summary>
    public double Threshold { get; }

    /// <summary>The θ for which f has the moments (1 − θ)·given + θ·equilibrium. At 1, f is the discrete Maxwellian itself.</summary>
    public double Blend { get; }
}
