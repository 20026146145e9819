using System.Runtime.Intrinsics;
using Kinetic.Simd;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Equilibria on one grid, from a cell's moments of order 2 or more. Nothing is allocated. Use one per thread.
/// </summary>
/// <remarks>A cell without positive density, or with a negative temperature or NaN, gives zeros.</remarks>
public sealed class Maxwellian
{
    private readonly VelocityGrid _grid;
    private readonly SeparableMaxwellian _shape;
    private readonly ResolvedMaxwellian _resolved;
    private readonly Vector256<double>[] _powers = new Vector256<double>[12];

    /// <summary>Sets up for a grid.</summary>
    public Maxwellian(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        VectorWidth.ThrowIfUnavailable();
        _grid = grid;
        _shape = new SeparableMaxwellian(grid);
        _resolved = new ResolvedMaxwellian(grid);
    }

    /// <summary>
    /// The discrete Maxwellian exp(a + b·v − c|v|²) with exactly the cell's density, momentum and energy: the BGK
    /// target.
    /// </summary>
    /// <returns>
    /// False if the cell is not physical, or if the grid cannot hold it and <paramref name="f"/> is the nearest that it
    /// can.
    /// </returns>
    public bool Discrete(ReadOnlySpan<double> moments, Span<double> f)
    {
        Guard.Field(f, _grid);
        if (!TryRead(moments, f, out Bulk bulk))
        {
            return false;
        }

        bool isExact = _shape.Match(bulk);
        _shape.Fill(bulk.Density / _grid.VolumeUnit, f);
        return isExact;
    }

    /// <summary>The moments of <see cref="Discrete"/>, found without a pass over the grid.</summary>
    /// <param name="moments">The cell's moments.</param>
    /// <param name="equilibrium">Receives all the moments of some order from 2 to 11; its length says which.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool DiscreteMoments(ReadOnlySpan<double> moments, Span<double> equilibrium)
    {
        MomentLayout layout = MomentLayout.Holding(equilibrium);
        if (!TryRead(moments, equilibrium, out Bulk bulk))
        {
            return false;
        }

        if (_resolved.TryMatch(bulk, _powers.AsSpan(0, layout.Order + 1)))
        {
            ResolvedMaxwellian.GetMoments(_powers, layout, bulk.Density, equilibrium);
            return true;
        }

        bool isExact = _shape.Match(bulk);
        _shape.GetMoments(layout, bulk.Density, equilibrium);
        return isExact;
    }

    /// <summary>The discrete Maxwellian with exactly a gas's density, velocity and temperature.</summary>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool DistributionOf(in GasState gas, Span<double> f)
    {
        Guard.Field(f, _grid);
        f.Clear();
        if (!gas.Bulk.IsPhysical)
        {
            return false;
        }

        bool isExact = _shape.Match(gas.Bulk);
        _shape.Fill(gas.Density / _grid.VolumeUnit, f);
        return isExact;
    }

    /// <summary>The moments of <see cref="DistributionOf"/>, for a first state.</summary>
    /// <param name="gas">The gas. Its stress and heat flux play no part.</param>
    /// <param name="moments">Receives all the moments of some order from 2 to 11; its length says which.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool MomentsOf(in GasState gas, Span<double> moments)
    {
        MomentLayout layout = MomentLayout.Holding(moments);
        moments.Clear();
        if (!gas.Bulk.IsPhysical)
        {
            return false;
        }

        bool isExact = _shape.Match(gas.Bulk);
        _shape.GetMoments(layout, gas.Density, moments);
        return isExact;
    }

    /// <summary>The upwind fluxes of <see cref="DistributionOf"/>, for inflows and walls.</summary>
    /// <param name="gas">The gas. Its stress and heat flux play no part.</param>
    /// <param name="axis">The direction of the flux.</param>
    /// <param name="positive">
    /// Receives what the nodes with positive velocity carry of each moment of some order from 2 to 11.
    /// </param>
    /// <param name="negative">As long, and receives the rest.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool HalfRangeFluxesOf(in GasState gas, Axis axis, Span<double> positive, Span<double> negative)
    {
        MomentLayout layout = MomentLayout.Holding(positive);
        Guard.Length(negative, positive.Length, "one per moment");
        int along = Guard.IndexOf(axis);
        positive.Clear();
        negative.Clear();
        if (!gas.Bulk.IsPhysical)
        {
            return false;
        }

        bool isExact = _shape.Match(gas.Bulk);
        _shape.GetHalfFlux(layout, gas.Density, along, +1, positive);
        _shape.GetHalfFlux(layout, gas.Density, along, -1, negative);
        return isExact;
    }

    /// <summary>
    /// The paper's fitted Maxwellian, the default weight w of a sparse closure: exp(−|v − u|²/T) at the cell's density,
    /// with T such that the same shape, centred on the grid, has the cell's energy.
    /// </summary>
    /// <returns>
    /// The paper's T, which is about twice <see cref="GasState.Temperature"/>; or 0 if the cell is not physical.
    /// </returns>
    public double Fitted(ReadOnlySpan<double> moments, Span<double> f)
    {
        Guard.Field(f, _grid);
        if (!TryRead(moments, f, out Bulk bulk))
        {
            return 0;
        }

        double temperature = _shape.Fit(bulk);
        _shape.Fill(bulk.Density / _grid.VolumeUnit, f);
        return temperature;
    }

    private static bool TryRead(ReadOnlySpan<double> moments, Span<double> output, out Bulk bulk)
    {
        Guard.Length(moments[..Math.Min(10, moments.Length)], 10, "at least the moments of order 2", nameof(moments));
        bulk = new Bulk(moments);
        if (!bulk.IsPhysical)
        {
            output.Clear();
        }

        return bulk.IsPhysical;
    }
}
