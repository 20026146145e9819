using CommunityToolkit.HighPerformance;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Gases.Collisions;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Parts;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// Collisions in a mixture of monatomic gases, in SI. Each species has its own pieces and closure, a number density, and the
/// temperature k·T/m. A step is right for any time, conserves each species' mass and the mixture's momentum and energy,
/// and allocates nothing.
/// </summary>
/// <remarks>
/// The status is <see cref="ClosureStatus.Blended"/> if a species' grid cannot hold its target, and
/// <see cref="ClosureStatus.Invalid"/>, with the cell left as it is, if a species is not physical. A finite species under a
/// millionth of the cell causes neither: it is left as it is if it cannot relax. It runs one call at a time.
/// </remarks>
public sealed class Mixture
{
    private const int MostSpecies = 16;

    private static readonly CellStep<MixedCell> InRows = (MixedCell worker, in CollisionRows rows, int cell) =>
        worker.Relax(new MixedMoments(rows.Values[cell]), rows.Times[cell][0]);
    private static readonly CellStep<MixedCell> InBlocks = (MixedCell worker, in CollisionRows rows, int cell) =>
        worker.Relax(new MixedMoments(rows.Values[0], cell, rows.Cells), rows.Times[cell][0]);

    private readonly CollisionTeam<MixedCell> _team;

    /// <summary>Sets up for 1 to 16 species.</summary>
    /// <param name="species">The gases.</param>
    /// <param name="pieces">Those of each gas, with several nodes along all three axes.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10. At 2 there is no heat flux to keep.</param>
    /// <param name="threads">For a call with many cells: the number of threads, the caller's included, or 0 for one per core.</param>
    /// <exception cref="ArgumentException">A value is out of range, or a gas has rotational energy.</exception>
    public Mixture(IReadOnlyList<Species> species, IReadOnlyList<VelocityPieces> pieces, int order, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(species);
        ArgumentNullException.ThrowIfNull(pieces);
        Guard.Range(species.Count, 1, MostSpecies, "The number of species");
        Guard.Length<VelocityPieces>([.. pieces], species.Count, "one for each species", nameof(pieces));
        Guard.Order(order);
        foreach ((Species gas, VelocityPieces own) in species.Zip(pieces))
        {
            ArgumentNullException.ThrowIfNull(gas, nameof(species));
            Guard.ThreeAxes(own, "A species of a mixture");
            if (gas.Rotation is not null)
            {
                throw new ArgumentException(
                    $"The gas {gas.Name} has rotational energy, which a mixture leaves out. Take air as one gas, or give a species without rotation."
                );
            }
        }

        _team = new(threads, () => new MixedCell([.. species], [.. pieces], order));
    }

    /// <summary>The number of species.</summary>
    public int Count => _team.First.Starts.Length - 1;

    /// <summary>The number of a cell's moments, which are those of each species in turn.</summary>
    public int MomentCount => _team.First.Starts[^1];

    /// <summary>Where one species is among a cell's moments.</summary>
    public Range RangeOf(int species)
    {
        Guard.Range(species, 0, Count - 1, "The species");
        return _team.First.Starts[species].._team.First.Starts[species + 1];
    }

    /// <summary>The collision step of one cell, in place.</summary>
    /// <param name="moments">The cell's.</param>
    /// <param name="seconds">dt, from 0 to +∞.</param>
    /// <exception cref="ArgumentException">The span has the wrong length, or the time is negative or NaN.</exception>
    public ClosureStatus Relax(Span<double> moments, double seconds)
    {
        Guard.Length(moments, MomentCount, "those of each species in turn");
        return _team.First.Relax(
            new MixedMoments(moments),
            Guard.Range(seconds, 0, double.PositiveInfinity, "The time")
        );
    }

    /// <summary>The same for many cells. The results are bit-identical at any thread count.</summary>
    /// <param name="moments">A row for each cell. A slice of its columns is what a species' <see cref="FlowBatch"/> takes.</param>
    /// <param name="seconds">One for each cell, or one for all. A cell whose time is negative or NaN is invalid.</param>
    /// <param name="statuses">Receives one per cell. Its length is the number of cells.</param>
    /// <param name="cancellation">Checked every few cells. Some cells have then had their step, and some have not.</param>
    /// <exception cref="ArgumentException">An array has the wrong shape.</exception>
    public void Relax(
        Span2D<double> moments,
        ReadOnlySpan<double> seconds,
        Span<ClosureStatus> statuses,
        CancellationToken cancellation = default
    ) =>
        _team.Run(InRows, CellRows.Of(moments, statuses.Length, MomentCount), default, seconds, statuses, cancellation);

    /// <summary>Each species' share of the mixture's viscosity and conductivity, in the first Chapman–Enskog approximation.</summary>
    /// <param name="densities">One for each species. They are not negative, and not all 0.</param>
    /// <param name="kelvin">The mixture's temperature.</param>
    /// <param name="viscosities">Receives one for each species, in Pa·s.</param>
    /// <param name="conductivities">Receives one for each species, in W/(m·K).</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or a value is out of range.</exception>
    public void GetTransport(
        ReadOnlySpan<double> densities,
        double kelvin,
        Span<double> viscosities,
        Span<double> conductivities
    )
    {
        Guard.Length(densities, Count, "one for each species");
        Guard.Length(viscosities, Count, "one for each species");
        Guard.Length(conductivities, Count, "one for each species");
        _team.First.GetTransport(
            densities,
            Guard.Range(kelvin, 1e-6, 1e12, "The temperature"),
            viscosities,
            conductivities
        );
    }

    /// <summary>For all the cells of one species, and then all those of the next.</summary>
    internal void RelaxBlocks(
        Span<double> moments,
        ReadOnlySpan<double> seconds,
        Span<ClosureStatus> statuses,
        CancellationToken cancellation
    )
    {
        Guard.Length(moments, checked(statuses.Length * MomentCount), "those of each species in every cell");
        _team.Run(InBlocks, new LooseRows<double>(moments, pitch: 0), default, seconds, statuses, cancellation);
    }
}
