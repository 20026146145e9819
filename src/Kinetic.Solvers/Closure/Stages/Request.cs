namespace Kinetic.Solvers.Closure.Stages;

/// <summary>What every stage of one solve is asked for, in the problem's units.</summary>
internal readonly ref struct Request(ScaledCell cell, in ClosureOptions options, ReadOnlySpan<double> prior)
{
    public ScaledCell Cell { get; } = cell;

    public double Tolerance { get; } = options.Tolerance;

    public double Lambda { get; } =
        options.Lambda == 0 ? 0 : Math.Clamp(options.Lambda / cell.Unit, double.Epsilon, double.MaxValue);

    public ReadOnlySpan<double> Prior { get; } = prior;

    public bool HasPrior => !Prior.IsEmpty;
}
