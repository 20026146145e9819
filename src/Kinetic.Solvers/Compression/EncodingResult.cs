namespace Kinetic.Solvers;

/// <summary>The outcome of encoding one cell. Both errors are measured on what the bytes decode to.</summary>
public readonly record struct EncodingResult
{
    /// <summary>The number of bytes.</summary>
    public int Length { get; internal init; }

    /// <summary>The relative L2 error.</summary>
    public double Error { get; internal init; }

    /// <summary>The <see cref="MomentCalculator.MomentError"/> against the original's moments.</summary>
    public double MomentError { get; internal init; }

    /// <summary>Whether every value is kept exactly.</summary>
    public bool IsLossless { get; internal init; }

    /// <summary>Whether it keeps negative values: they are more than noise, or no f without them has its moments.</summary>
    public bool IsSigned { get; internal init; }

    /// <summary>Whether an earlier run of a snapshot had written the cell, so that only the errors are known.</summary>
    internal bool WasKept { get; init; }

    internal RecordSummary Summary { get; init; }

    internal static int CountSigned(ReadOnlySpan<EncodingResult> results)
    {
        int count = 0;
        foreach (EncodingResult result in results)
        {
            count += result.IsSigned ? 1 : 0;
        }

        return count;
    }

    internal static (double Error, double MomentError) WorstOf(ReadOnlySpan<EncodingResult> results)
    {
        (double error, double momentError) = (0, 0);
        foreach (EncodingResult result in results)
        {
            error = Math.Max(error, result.Error);
            momentError = Math.Max(momentError, result.MomentError);
        }

        return (error, momentError);
    }
}

/// <summary>What a record holds, for reports.</summary>
/// <param name="Ranks">Null in a node form.</param>
/// <param name="Numbers">How many integers it codes.</param>
internal readonly record struct RecordSummary((int X, int Y, int Z)? Ranks, int Numbers);
