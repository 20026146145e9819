namespace Kinetic.Solvers;

/// <summary>Why low-rank moment recovery stopped.</summary>
public enum RecoveryStop
{
    /// <summary>The residual is within the tolerance.</summary>
    Converged,

    /// <summary>The steps ran out. This is the usual end of the paper's method, which converges slowly.</summary>
    StepLimit,

    /// <summary>No step gets nearer to the moments, which are not met.</summary>
    Stalled,

    /// <summary>
    /// A moment is not finite, or there is no reference and the density or temperature is negative. f = 0.
    /// </summary>
    Invalid,
}

/// <summary>The outcome of low-rank moment recovery, measured on what the cell expands to.</summary>
public readonly record struct RecoveryResult
{
    internal RecoveryResult(RecoveryStop stop, int iterations, double residual, double momentError)
    {
        Stop = stop;
        Iterations = iterations;
        Residual = residual;
        MomentError = momentError;
    }

    /// <summary>Why it stopped.</summary>
    public RecoveryStop Stop { get; }

    /// <summary>The steps that were taken.</summary>
    public int Iterations { get; }

    /// <summary>
    /// ‖A·f − M‖₂ / ‖M‖₂, with each row of the moment matrix A, and its moment, scaled to a unit row. From
    /// <see cref="EntropicRecovery"/> it is the <see cref="MomentError"/>.
    /// </summary>
    public double Residual { get; }

    /// <summary>The <see cref="MomentCalculator.MomentError"/>.</summary>
    public double MomentError { get; }
}
