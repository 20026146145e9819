using CommunityToolkit.HighPerformance;
using Kinetic.Solvers.Gases.Collisions;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Parts;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// Collisions in a gas with two rotational degrees of freedom, such as nitrogen or air. A step is right for any time,
/// conserves mass, momentum and the total energy, and allocates nothing.
/// </summary>
/// <remarks>
/// The rotational energy is a quantity that the gas carries: <see cref="VelocityPieces.Carry"/> makes it from a rotational
/// temperature k·T/m. The statuses are those of a <see cref="CollisionTarget"/>, and a cell whose rotational energy is
/// negative or not finite is invalid too. It runs one call at a time.
/// </remarks>
public sealed class RotationalCollisions
{
    private static readonly CellStep<RotatingCell> TakeStep = (RotatingCell worker, in CollisionRows rows, int cell) =>
        worker.Relax(rows.Values[cell], rows.Carried[cell], rows.Times[cell][0]);

    private readonly CollisionTeam<RotatingCell> _team;

    /// <summary>Sets up for pieces.</summary>
    /// <param name="pieces">They need several nodes along all three axes.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10. At 2 there is no translational heat flux to keep.</param>
    /// <param name="model">By default nitrogen's, with a collision number of 4.</param>
    /// <param name="threads">For a call with many cells: the number of threads, the caller's included, or 0 for one per core.</param>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    public RotationalCollisions(VelocityPieces pieces, int order, RotationModel? model = null, int threads = 0)
    {
        Guard.ThreeAxes(pieces, "A gas with rotation");
        Model = model ?? new RotationModel();
        MomentCount = pieces.Count * Moments.Count(Guard.Order(order));
        CarriedCount = pieces.CarriedCount;
        _team = new(threads, () => new RotatingCell(pieces, order, Model));
    }

    /// <summary>The model.</summary>
    public RotationModel Model { get; }

    /// <summary>The number of a cell's moments.</summary>
    public int MomentCount { get; }

    /// <summary>The number of those of its rotational energy.</summary>
    public int CarriedCount { get; }

    /// <summary>The collision step of one cell, in place.</summary>
    /// <param name="moments">The cell's.</param>
    /// <param name="energy">Those of its rotational energy.</param>
    /// <param name="time">dt·p/μ, from 0 to +∞, with p and μ at the translational temperature.</param>
    /// <exception cref="ArgumentException">A span does not fit, or the time is negative or NaN.</exception>
    public ClosureStatus Relax(Span<double> moments, Span<double> energy, double time)
    {
        Guard.Length(energy, CarriedCount, "four for each piece");
        Guard.Apart(moments, energy);
        return _team.First.Relax(moments, energy, Guard.Range(time, 0, double.PositiveInfinity, "The time dt·p/μ"));
    }

    /// <summary>The same for many cells. The results are bit-identical at any thread count.</summary>
    /// <param name="moments">A row for each cell.</param>
    /// <param name="energies">A row for each cell.</param>
    /// <param name="times">One for each cell, or one for all. A cell whose time is negative or NaN is invalid.</param>
    /// <param name="statuses">Receives one per cell. Its length is the number of cells.</param>
    /// <param name="cancellation">Checked every few cells. Some cells have then had their step, and some have not.</param>
    /// <exception cref="ArgumentException">An array has the wrong shape.</exception>
    public void Relax(
        Span2D<double> moments,
        Span2D<double> energies,
        ReadOnlySpan<double> times,
        Span<ClosureStatus> statuses,
        CancellationToken cancellation = default
    ) =>
        _team.Run(
            TakeStep,
            CellRows.Of(moments, statuses.Length, MomentCount),
            CellRows.Of(energies, statuses.Length, CarriedCount),
            times,
            statuses,
            cancellation
        );
}
