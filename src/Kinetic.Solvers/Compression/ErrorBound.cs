using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>How near to the original an encoded cell must stay. The default is a relative L2 error of 1e-2, with the moments kept to 1e-12.</summary>
public readonly record struct ErrorBound
{
    internal const double ExactMoments = 1e-12;

    private readonly double? _tolerance;
    private readonly double? _momentTolerance;

    private ErrorBound(double tolerance, double? floor, double? momentTolerance = null)
    {
        _momentTolerance = momentTolerance;
        _tolerance = Guard.Range(tolerance, Limits.LeastTolerance, 1, "The tolerance");
        Floor = floor;
    }

    internal double Tolerance => _tolerance ?? Limits.UsualTolerance;

    internal double MomentTolerance => _momentTolerance ?? ExactMoments;

    /// <summary>Null unless the bound is at every node.</summary>
    internal double? Floor { get; }

    /// <summary>
    /// A relative L2 error, from 1e-12 to 1. On non-negative data, also at most 1 % of the nodes above 1e-5 of the peak
    /// become 0. Above a tolerance of 1e-2, that level rises as its square.
    /// </summary>
    public static ErrorBound L2(double tolerance) => new(tolerance, null);

    /// <summary>A relative error, from 1e-12 to 1, at every node whose magnitude is above a floor.</summary>
    /// <param name="tolerance">The relative error.</param>
    /// <param name="floor">In the units of f. The other nodes stay within (1 + tolerance) times it.</param>
    public static ErrorBound Pointwise(double tolerance, double floor = 0) =>
        new(tolerance, Guard.Range(floor, 0, double.MaxValue, "The floor"));

    /// <summary>The same bound, with the moments kept to fewer digits, which takes fewer bytes.</summary>
    /// <param name="tolerance">The <see cref="MomentCalculator.MomentError"/> allowed, from 1e-12 to 1e-2.</param>
    public ErrorBound WithMomentTolerance(double tolerance) =>
        new(Tolerance, Floor, Guard.Range(tolerance, ExactMoments, Limits.UsualTolerance, "The moment tolerance"));
}
