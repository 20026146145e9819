using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Closure.Flows;
using Kinetic.Solvers.Closure.Flows.Pieces;
using Kinetic.Solvers.Closure.Flows.Whole;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// The closure for a flow solver: moments in, upwind fluxes out. A cell's state keeps the table of its last sweep of the
/// grid, which gives the fluxes of nearby moments without another. Build one per thread. After that, no member
/// allocates, and no data in a cell or a state can make one throw.
/// </summary>
/// <remarks>The fluxes are those of an f with exactly the cell's moments, so a scheme conserves at any tolerance.</remarks>
public sealed class FlowClosure : IProfiled
{
    internal const double PiecesTolerance = 1e-3;

    private readonly IFlowCloser _closer;
    private readonly Profiler _profiler = new();
    private readonly double[] _copy;
    private int _users;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">Each axis has one node, or more nodes than the order.</param>
    /// <param name="order">The highest total order of the moments, from 2 to 10.</param>
    /// <param name="dimensions">The space directions: 1 for x, 2 for x and y, or 3.</param>
    /// <param name="tolerance">See <see cref="Tolerance"/>. From 0 to 1.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">A value is out of range, or an axis has too few nodes for the order.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    public FlowClosure(VelocityGrid grid, int order, int dimensions, double tolerance = 1e-4, Lapack? lapack = null)
        : this(grid, order, dimensions, tolerance, pieces: 1, profiler => new WholeCloser(
            grid,
            order,
            dimensions,
            tolerance,
            lapack ?? Lapack.Default,
            profiler
        )) { }

    /// <summary>
    /// Sets up for pieces, each of which is closed on its own. A cell's moments, and its fluxes along each direction,
    /// are those of each piece in turn.
    /// </summary>
    /// <param name="pieces">
    /// Each axis of the flow is cut at 0. Along each axis of several nodes, each piece has more nodes than the order.
    /// </param>
    /// <param name="order">That of each piece's moments, from 2 to 10. 3 is the best value.</param>
    /// <param name="dimensions">The space directions: 1 for x, 2 for x and y, or 3.</param>
    /// <param name="density">
    /// The flow's typical density, and the same for every cell. Each piece is closed over a background of a millionth
    /// of it, so gas as thin as that is not followed well.
    /// </param>
    /// <param name="tolerance">See <see cref="Tolerance"/>. From 0 to 1.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">A value is out of range, a cut at 0 is missing, or a piece has too few nodes.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    public FlowClosure(
        VelocityPieces pieces,
        int order,
        int dimensions,
        double density,
        double tolerance = PiecesTolerance,
        Lapack? lapack = null
    )
        : this(
            (pieces ?? throw new ArgumentNullException(nameof(pieces))).Grid,
            order,
            dimensions,
            tolerance,
            pieces.Count,
            profiler => new PiecesCloser(
                pieces,
                order,
                dimensions,
                Guard.Range(density, 1e-250, 1e250, "The flow's density"),
                tolerance,
                lapack ?? Lapack.Default,
                profiler
            )
        ) { }

    private FlowClosure(
        VelocityGrid grid,
        int order,
        int dimensions,
        double tolerance,
        int pieces,
        Func<Profiler, IFlowCloser> newCloser
    )
    {
        Guard.Closable(grid, order, EntropySolver.FieldCount);
        Grid = grid;
        Order = order;
        Dimensions = (int)Guard.Range(dimensions, 1, 3, "The number of dimensions");
        Tolerance = Guard.Range(tolerance, 0, 1, "The tolerance");
        MomentCount = pieces * Moments.Count(order);
        _copy = new double[MomentCount];
        _closer = newCloser(_profiler);
        StateLength = _closer.StateLength;
    }

    /// <summary>The grid.</summary>
    public VelocityGrid Grid { get; }

    /// <summary>The highest total order of the moments.</summary>
    public int Order { get; }

    /// <summary>The number of space directions.</summary>
    public int Dimensions { get; }

    /// <summary>
    /// How far the f behind the fluxes may be from the exact closure. That f is f₀·(1 + δp), with f₀ the exact closure of
    /// nearby moments, and this bounds Σ Δv·f₀·δp² at unit density: the size of the term that is left out, in each piece if
    /// there are pieces. At 0, every cell is solved exactly.
    /// </summary>
    public double Tolerance { get; }

    /// <summary>The number of moments of a cell.</summary>
    public int MomentCount { get; }

    /// <summary>The length of a cell's state.</summary>
    public int StateLength { get; }

    /// <inheritdoc cref="ClosureSolver.IsProfiling"/>
    public bool IsProfiling { get; set; }

    /// <inheritdoc cref="ClosureSolver.Profile"/>
    public ClosureProfile Profile { get; set; }

    /// <summary>Closes one cell.</summary>
    /// <param name="moments">The cell's <see cref="MomentCount"/> moments, in any consistent units.</param>
    /// <param name="state">
    /// <see cref="StateLength"/> values that belong to this cell, zero at first. It is updated, and a copy continues bit
    /// for bit. One that is stale, or another cell's or closure's, costs only time. So does any damage, on a whole grid;
    /// pieces keep no checksum, and damage that leaves plausible numbers can spoil their highest fluxes.
    /// </param>
    /// <param name="positive">
    /// Receives the flux of each moment that the nodes with positive velocity carry: <see cref="MomentCount"/> values
    /// for each direction, x first.
    /// </param>
    /// <param name="negative">As long and apart from it, and receives what the other nodes carry. The two add up to the flux.</param>
    /// <param name="cancellation">Checked before each Newton step.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or overlaps another that is written.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this closure.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlowResult Solve(
        ReadOnlySpan<double> moments,
        Span<double> state,
        Span<double> positive,
        Span<double> negative,
        CancellationToken cancellation = default
    )
    {
        Guard.Length(moments, MomentCount, "one per moment");
        Guard.Length(state, StateLength, "StateLength");
        Guard.Length(positive, Dimensions * MomentCount, "one per moment and dimension");
        Guard.Length(negative, Dimensions * MomentCount, "one per moment and dimension");
        Guard.Apart(positive, negative);
        Guard.Apart(state, positive);
        Guard.Apart(state, negative);
        Guard.Apart(state, moments);
        using SoleUse use = new(ref _users);

        // The fluxes may take the moments' place, which are read until the last flux is written.
        if (moments.Overlaps(positive) || moments.Overlaps(negative))
        {
            moments.CopyTo(_copy);
            moments = _copy;
        }

        _profiler.Begin(IsProfiling || Counters.AreHeard);
        FlowResult result;
        using (_profiler.Time(Work.Solve))
        {
            result = _closer.Close(moments, state, new Halves(positive, negative), cancellation);
        }

        if (_profiler.IsOn)
        {
            ClosureProfile work = Counters.Add(_profiler, result.Status);
            Profile = IsProfiling ? Profile.Plus(work) : Profile;
        }

        return result;
    }
}
