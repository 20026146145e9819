using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>What every stage of one solve is asked for, in the problem's units.</summary>
internal readonly ref struct Request(ScaledCell cell, in ClosureOptions options, ReadOnlySpan<double> prior)
{
    public ScaledCell Cell { get; } = cell;

    /// <summary>
    /// What the stages aim for. A failure at a tighter one may be mere round-off, and must not be taken for moments
    /// that are out of reach; such a tolerance is left for the end.
    /// </summary>
    public double Tolerance { get; } = Math.Max(options.Tolerance, Limits.UsualMomentError);

    public double Lambda { get; } =
        options.Lambda == 0 ? 0 : Math.Clamp(options.Lambda / cell.Unit, double.Epsilon, double.MaxValue);

    public ReadOnlySpan<double> Prior { get; } = prior;

    public bool HasPrior => !Prior.IsEmpty;
}
