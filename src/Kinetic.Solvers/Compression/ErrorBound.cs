using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>How near to the original an encoded cell must stay. The default is a relative L2 error of 1e-2, with the moments kept to 1e-12.</summary>
public readonly record struct ErrorBound
{
    internal const double ExactMoments = 1e-12;

    private readonly double? _tolerance;
    private readonly double? _momentTolerance;

    internal double Tolerance
    {
        get => _tolerance ?? Limits.UsualTolerance;
        init => _tolerance = value;
    }

    internal double MomentTolerance
    {
        get => _momentTolerance ?? ExactMoments;
        private init => _momentTolerance = value;
    }

    /// <summary>Whether the bound is at every node.</summary>
    internal bool IsPointwise { get; private init; }

    /// <summary>In the units of f. With an L2 bound, 0 is none.</summary>
    internal double Floor { get; private init; }

    internal bool IsRelative { get; private init; }

    internal bool IsNonNegative { get; private init; }

    internal bool IsFast { get; private init; }

    /// <summary>
    /// A relative L2 error, from 1e-12 to 1. On non-negative data, also at most 1 % of the nodes above 1e-5 of the peak
    /// become 0. Above a tolerance of 1e-2, that level rises as its square. Negative values are noise, and none is left, if
    /// removing them takes under a quarter of the tolerance.
    /// </summary>
    public static ErrorBound L2(double tolerance) =>
        new() { Tolerance = Guard.Range(tolerance, Limits.LeastTolerance, 1, "The tolerance") };

    /// <summary>A relative error, from 1e-12 to 1, at every node whose magnitude is above a floor.</summary>
    /// <param name="tolerance">The relative error.</param>
    /// <param name="floor">In the units of f. The other nodes stay within (1 + tolerance) times it.</param>
    public static ErrorBound Pointwise(double tolerance, double floor = 0) =>
        L2(tolerance).WithFloor(floor) with
        {
            IsPointwise = true,
        };

    /// <summary>The same bound, with the moments kept to fewer digits, which takes fewer bytes.</summary>
    /// <param name="tolerance">The <see cref="MomentCalculator.MomentError"/> allowed, from 1e-12 to 1e-2.</param>
    public ErrorBound WithMomentTolerance(double tolerance) =>
        this with
        {
            MomentTolerance = Guard.Range(tolerance, ExactMoments, Limits.UsualTolerance, "The moment tolerance"),
        };

    /// <summary>The same L2 bound, under which a node at or below a floor stays at or below it, as a sparse solver needs.</summary>
    /// <param name="floor">In the units of f, or 0 for none.</param>
    public ErrorBound WithFloor(double floor) =>
        this with
        {
            Floor = Guard.Range(floor, 0, double.MaxValue, "The floor"),
        };

    /// <summary>
    /// The same L2 bound, as a share of ‖f − its Maxwellian‖ in place of ‖f‖. That keeps a small wave, as a restart needs.
    /// </summary>
    /// <exception cref="ArgumentException">The bound is pointwise.</exception>
    public ErrorBound RelativeToMaxwellian() =>
        IsPointwise
            ? throw new ArgumentException(
                "Only an L2 tolerance can be relative to the Maxwellian, and not a pointwise one."
            )
            : this with
            {
                IsRelative = true,
            };

    /// <summary>
    /// The same bound, with no negative value in any cell whose moments allow that. Where negative values are too large
    /// for the tolerance, the error exceeds it. <see cref="EncodingResult"/> tells of both.
    /// </summary>
    public ErrorBound NonNegative() => this with { IsNonNegative = true };

    /// <summary>The same bound, met with less search: about 1.5 times as fast, and with somewhat more bytes.</summary>
    public ErrorBound Fast() => this with { IsFast = true };

    /// <summary>The bound for people, without its moments.</summary>
    internal string Describe() =>
        FormattableString.Invariant(
            IsPointwise ? $"pointwise {Tolerance} above {Floor}" : (FormattableString)$"tolerance {Tolerance}"
        )
        + (IsRelative ? " of the distance from the Maxwellian" : "")
        + (Floor > 0 && !IsPointwise ? FormattableString.Invariant($", floor {Floor}") : "")
        + (IsNonNegative ? ", non-negative" : "")
        + (IsFast ? ", fast" : "");
}
