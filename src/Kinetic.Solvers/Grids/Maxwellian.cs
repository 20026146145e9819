using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Equilibria on one grid, from a gas or from a cell's moments of order 2 or more. Nothing is allocated. Use one per thread.
/// </summary>
/// <remarks>
/// A gas's temperature is the variance along each axis that has several nodes, whatever its
/// <see cref="GasState.Dimensions"/>. A cell without positive density, or with a negative temperature or NaN, gives zeros.
/// </remarks>
public sealed class Maxwellian
{
    private readonly VelocityPieces _pieces;
    private readonly VelocityGrid _grid;
    private readonly FactorProducts _products;
    private int _users;

    /// <summary>Sets up for a grid.</summary>
    public Maxwellian(VelocityGrid grid)
        : this(new VelocityPieces(grid)) { }

    /// <summary>Sets up for pieces. All moments and fluxes, given or returned, are then those of each piece in turn.</summary>
    public Maxwellian(VelocityPieces pieces)
    {
        ArgumentNullException.ThrowIfNull(pieces);
        _pieces = pieces;
        _grid = pieces.Grid;
        _products = new FactorProducts(pieces);
    }

    /// <summary>
    /// The discrete Maxwellian exp(a + b·v − c|v|²) with exactly the cell's density, momentum and energy: the BGK
    /// target.
    /// </summary>
    /// <returns>
    /// False if the cell is not physical, or if the grid cannot hold it and <paramref name="f"/> is the nearest that it
    /// can.
    /// </returns>
    public bool Discrete(ReadOnlySpan<double> moments, Span<double> f) => GetDistribution(Read(moments), f);

    /// <summary>The moments of <see cref="Discrete"/>, found without a pass over the grid.</summary>
    /// <param name="moments">The cell's moments.</param>
    /// <param name="equilibrium">Receives all the moments of some order from 2 to 11; its length says which.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool DiscreteMoments(ReadOnlySpan<double> moments, Span<double> equilibrium) =>
        GetMoments(Read(moments), _pieces.LayoutOf(equilibrium), equilibrium);

    /// <summary>The discrete Maxwellian with exactly a gas's density, velocity and temperature.</summary>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool DistributionOf(in GasState gas, Span<double> f) => GetDistribution(new Bulk(gas, _grid), f);

    /// <summary>The moments of <see cref="DistributionOf"/>, for a first state.</summary>
    /// <param name="gas">The gas. Its stress and heat flux play no part.</param>
    /// <param name="moments">Receives all the moments of some order from 2 to 11; its length says which.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool MomentsOf(in GasState gas, Span<double> moments) =>
        GetMoments(new Bulk(gas, _grid), _pieces.LayoutOf(moments), moments);

    /// <summary>The upwind fluxes of <see cref="DistributionOf"/>, for inflows and walls.</summary>
    /// <param name="gas">The gas. Its stress and heat flux play no part.</param>
    /// <param name="axis">The direction of the flux.</param>
    /// <param name="positive">
    /// Receives what the nodes with positive velocity carry of each moment of some order from 2 to 11.
    /// </param>
    /// <param name="negative">As long and apart from it, and receives the rest.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    public bool HalfRangeFluxesOf(in GasState gas, Axis axis, Span<double> positive, Span<double> negative) =>
        GetFluxes(gas, Guard.IndexOf(axis), default, positive, negative);

    /// <summary>The same along any normal. It passes over the grid, so keep the result of an inflow that is steady.</summary>
    /// <param name="gas">The gas. Its stress and heat flux play no part.</param>
    /// <param name="normal">Of unit length. On pieces it has parts only along axes that are cut at 0.</param>
    /// <param name="positive">Receives the flux along the normal of the nodes with v·n &gt; 0.</param>
    /// <param name="negative">As long and apart from it, and receives that of the other nodes.</param>
    /// <returns>As for <see cref="Discrete"/>.</returns>
    /// <exception cref="ArgumentException">The normal is not as said, or a span has the wrong length.</exception>
    public bool FluxesAlong(in GasState gas, Vector3D normal, Span<double> positive, Span<double> negative) =>
        GetFluxes(gas, null, Normals.Check(normal, _pieces), positive, negative);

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
        using SoleUse use = new(ref _users);
        Bulk bulk = Read(moments);
        if (!bulk.IsPhysical)
        {
            f.Clear();
            return 0;
        }

        double temperature = FittedMaxwellian.Fit(_grid, bulk, _products.Factors);
        _products.Fill(bulk.Density / _grid.VolumeUnit, f);
        return temperature;
    }

    private bool GetFluxes(in GasState gas, int? axis, Vector3D normal, Span<double> positive, Span<double> negative)
    {
        MomentLayout layout = _pieces.LayoutOf(positive);
        Guard.Length(negative, positive.Length, "one per moment");
        Guard.Apart(positive, negative);
        using SoleUse use = new(ref _users);
        Bulk bulk = new(gas, _grid);
        if (!bulk.IsPhysical)
        {
            positive.Clear();
            negative.Clear();
            return false;
        }

        bool isHeld = DiscreteMaxwellian.Match(_grid, bulk, _products.Factors);
        if (axis is int along)
        {
            _products.GetHalfFlux(layout, gas.Density, along, isPositive: true, positive);
            _products.GetHalfFlux(layout, gas.Density, along, isPositive: false, negative);
        }
        else
        {
            _products.GetHalfFlux(layout, gas.Density, normal, isPositive: true, positive);
            _products.GetHalfFlux(layout, gas.Density, normal, isPositive: false, negative);
        }

        return isHeld;
    }

    private bool GetDistribution(in Bulk bulk, Span<double> f)
    {
        Guard.Field(f, _grid);
        using SoleUse use = new(ref _users);
        if (!bulk.IsPhysical)
        {
            f.Clear();
            return false;
        }

        bool isHeld = DiscreteMaxwellian.Match(_grid, bulk, _products.Factors);
        _products.Fill(bulk.Density / _grid.VolumeUnit, f);
        return isHeld;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool GetMoments(in Bulk bulk, MomentLayout layout, Span<double> moments)
    {
        using SoleUse use = new(ref _users);
        if (!bulk.IsPhysical)
        {
            moments.Clear();
            return false;
        }

        bool isHeld = DiscreteMaxwellian.Match(_grid, bulk, _products.Factors);
        _products.GetMoments(layout, bulk.Density, moments);
        return isHeld;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bulk Read(ReadOnlySpan<double> moments)
    {
        Guard.Length(moments[..Math.Min(10, moments.Length)], 10, "at least the moments of order 2", nameof(moments));
        if (_pieces.Count == 1)
        {
            return new Bulk(moments);
        }

        Span<double> whole = stackalloc double[10];
        _pieces.Sum(moments, whole);
        return new Bulk(whole);
    }
}
