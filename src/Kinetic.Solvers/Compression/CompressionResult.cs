namespace Kinetic.Solvers;

/// <summary>How a request to compress was met. The moments are exact with each of these.</summary>
public enum CompressionStatus
{
    /// <summary>As asked.</summary>
    Compressed,

    /// <summary>No compact form met the request, so the cell holds every value unchanged.</summary>
    Lossless,

    /// <summary>The λ or the share of nodes was out of reach, so more nodes were kept.</summary>
    Relaxed,
}

/// <summary>The outcome of compressing one cell. Both errors are measured on what the cell expands to.</summary>
public readonly record struct CompressionResult
{
    internal CompressionResult(CompressionStatus status, double error, double momentError, double lambda = 0)
    {
        Status = status;
        Error = error;
        MomentError = momentError;
        Lambda = lambda;
    }

    /// <summary>How the request was met.</summary>
    public CompressionStatus Status { get; internal init; }

    /// <summary>The relative L2 error.</summary>
    public double Error { get; }

    /// <summary>The <see cref="MomentCalculator.MomentError"/> against the original's moments.</summary>
    public double MomentError { get; }

    /// <summary>The λ of a sparse form, in the units of f. Otherwise 0.</summary>
    public double Lambda { get; }
}
