using Kinetic.Simd;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>Equilibria on one grid, from a cell's moments of order 2 or more. Nothing is allocated. Use one per thread.</summary>
/// <remarks>A cell without positive density, or with a negative temperature or NaN, gives zeros.</remarks>
public sealed class Maxwellian
{
    private readonly VelocityGrid _grid;
    private readonly SeparableMaxwellian _shape;

    /// <summary>Sets up for a grid.</summary>
    public Maxwellian(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        VectorWidth.ThrowIfUnavailable();
        _grid = grid;
        _shape = new SeparableMaxwellian(grid);
    }

    /// <summary>The discrete Maxwellian exp(a + b·v − c|v|²) with exactly the cell's density, momentum and energy: the BGK target.</summary>
    /// <returns>False if the cell is not physical, or if the grid cannot hold it and <paramref name="f"/> is the nearest that it can.</returns>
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
        int order = 2;
        while (order < 11 && Moments.Count(order) < equilibrium.Length)
        {
            order++;
        }

        Guard.Length(equilibrium, Moments.Count(order), "all the moments of one order");
        if (!TryRead(moments, equilibrium, out Bulk bulk))
        {
            return false;
        }

        bool isExact = _shape.Match(bulk);
        _shape.GetMoments(MomentLayout.Of(order), bulk.Density, equilibrium);
        return isExact;
    }

    /// <summary>
    /// The paper's fitted Maxwellian, the default weight w of a sparse closure: exp(−|v − u|²/T) at the cell's density,
    /// with T such that the same shape, centred on the grid, has the cell's energy.
    /// </summary>
    /// <returns>T, or 0 if the cell is not physical.</returns>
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
