using Kinetic.Simd;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>Computes moments of distributions on one grid, without allocating. Use one per thread.</summary>
public sealed class MomentCalculator
{
    private readonly VelocityGrid _grid;
    private readonly GridSweep _sweep;
    private readonly GridKernels _kernels;
    private readonly Measurement _measured;

    private readonly double[] _units;
    private readonly double[] _scaled;

    /// <summary>Sets up for one order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">From 0 to 11, so that the next moments of every closure are within reach.</param>
    public MomentCalculator(VelocityGrid grid, int order)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Range(order, 0, 11, "The order");
        _grid = grid;
        _kernels = new GridKernels(grid.X.Scaled, grid.Y.Scaled, grid.Z.Scaled, 0, order);
        _measured = new Measurement(grid, order);
        _sweep = grid.NewSweep(_measured.Basis.X.Count);

        _units = Array.ConvertAll(MomentLayout.Of(order).Units(grid), unit => unit * grid.VolumeUnit);
        _scaled = new double[_units.Length];
    }

    /// <summary>Computes the moments of <paramref name="f"/>, laid out as <see cref="Moments"/> says.</summary>
    public void Compute(ReadOnlySpan<double> f, Span<double> moments)
    {
        Guard.Field(f, _grid);
        Guard.Length(moments, _units.Length, "one per moment");
        _kernels.Moments(f, moments);
        for (int i = 0; i < moments.Length; i++)
        {
            moments[i] *= _units[i];
        }
    }

    /// <summary>The largest |M(f) − target| / Σ Δv·|vx^a·vy^b·vz^c|·|f| over the moments. It has no units.</summary>
    /// <returns>The error, or +∞ if a value is not finite or a non-zero target meets a zero denominator.</returns>
    public double MomentError(ReadOnlySpan<double> f, ReadOnlySpan<double> targets)
    {
        Guard.Field(f, _grid);
        Guard.Length(targets, _units.Length, "one per moment");
        for (int i = 0; i < targets.Length; i++)
        {
            _scaled[i] = targets[i] / _units[i];
        }

        _measured.Measure(_sweep, f);
        return _measured.Error(_scaled);
    }
}
