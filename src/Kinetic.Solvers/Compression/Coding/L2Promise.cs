using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>What <see cref="ErrorBound.L2"/> promises of one cell.</summary>
internal static class L2Promise
{
    /// <summary>No more than this share of the tail may become 0.</summary>
    public const double MostLost = 0.01;

    /// <summary>A decoder on other hardware rounds differently.</summary>
    public const double Margin = 1 - 1e-9;

    private const double TailLevel = 1e-5;
    private const double RoundOff = 2e-15;

    /// <summary>The largest error that the encoder may measure.</summary>
    public static double Limit(double tolerance) => (Margin * tolerance) - RoundOff;

    /// <summary>Where the tail starts. Beyond 1 % it starts higher, or it alone would set the size.</summary>
    public static double Tail(double tolerance, double peak, bool isSigned) =>
        isSigned
            ? double.PositiveInfinity
            : peak * TailLevel * Math.Max(1, Math.Pow(tolerance / Limits.UsualTolerance, 2));

    /// <summary>How many times too large an error is, or a loss in the tail.</summary>
    public static double Excess(double error, double lost, double aim) =>
        double.IsNaN(error) ? double.MaxValue : Math.Max(error / aim, Math.Sqrt(lost / MostLost));
}
