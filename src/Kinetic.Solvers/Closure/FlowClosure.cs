using System.ComponentModel;
using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Pieces;
using Kinetic.Solvers.Closure.Whole;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// The closure for a flow solver: moments in, upwind fluxes out. Build one per thread. After that, no member allocates,
/// and no data in a cell or a state can make one throw.
/// </summary>
/// <remarks>
/// Pieces are solved afresh at every step, one in each lane of a vector, and a <see cref="FlowBatch"/> fills the lanes
/// better than one cell can. A whole grid keeps the table of its last sweep in the cell's state, which gives the fluxes of
/// nearby moments without another. Either way the fluxes are those of an f with exactly the cell's moments.
/// </remarks>
public sealed partial class FlowClosure : IProfiled
{
    internal const double PiecesTolerance = 1e-3;

    private readonly Profiler _profiler = new();
    private readonly WholeCloser? _whole;
    private readonly PieceTasks? _pieces;
    private int _users;

    /// <summary>
    /// Sets up for pieces, each of which is closed on its own. A cell's moments, and its fluxes along each direction,
    /// are those of each piece in turn.
    /// </summary>
    /// <param name="pieces">
    /// Each axis of the flow is cut at 0. Along each axis of several nodes, each piece has more nodes than the order.
    /// </param>
    /// <param name="options">The settings.</param>
    /// <exception cref="ArgumentException">A value is out of range, a cut at 0 is missing, or a piece has too few nodes.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    public FlowClosure(VelocityPieces pieces, FlowOptions options)
        : this(pieces, options, cells: 1) { }

    /// <summary>Sets up for a whole grid.</summary>
    /// <param name="grid">Each axis has one node, or more nodes than the order.</param>
    /// <param name="options">The settings.</param>
    /// <exception cref="ArgumentException">A value is out of range, or an axis has too few nodes for the order.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    public FlowClosure(VelocityGrid grid, FlowOptions options)
        : this(grid, options, usualOrder: 4, usualTolerance: 1e-4)
    {
        _whole = new WholeCloser(grid, Order, Dimensions, Tolerance, options.Lapack ?? Lapack.Default, _profiler);
        MomentCount = Moments.Count(Order);
        StateLength = _whole.StateLength;
    }

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">Each axis has one node, or more nodes than the order.</param>
    /// <param name="order">The highest total order of the moments, from 2 to 10.</param>
    /// <param name="dimensions">The space directions: 1 for x, 2 for x and y, or 3.</param>
    /// <param name="tolerance">See <see cref="Tolerance"/>. From 0 to 1.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">A value is out of range, or an axis has too few nodes for the order.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public FlowClosure(VelocityGrid grid, int order, int dimensions, double tolerance = 1e-4, Lapack? lapack = null)
        : this(grid, FlowOptions.Of(order, dimensions, null, tolerance, lapack)) { }

    /// <summary>Sets up for pieces. <see cref="FlowOptions"/> says the same in words.</summary>
    /// <param name="pieces">As for <see cref="FlowClosure(VelocityPieces, FlowOptions)"/>.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10. 3 is the best value.</param>
    /// <param name="dimensions">The space directions: 1 for x, 2 for x and y, or 3.</param>
    /// <param name="density">See <see cref="VelocityPieces.Density"/>.</param>
    /// <param name="tolerance">
    /// See <see cref="Tolerance"/>. From 0 to 1. Below the default, it also asks for <see cref="EntropyAxes.All"/>.
    /// </param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">A value is out of range, a cut at 0 is missing, or a piece has too few nodes.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public FlowClosure(
        VelocityPieces pieces,
        int order,
        int dimensions,
        double density,
        double tolerance = PiecesTolerance,
        Lapack? lapack = null
    )
        : this(pieces, FlowOptions.Of(order, dimensions, density, tolerance, lapack)) { }

    /// <summary>A closure of pieces that takes up to so many cells at once.</summary>
    internal FlowClosure(VelocityPieces pieces, FlowOptions options, int cells)
        : this(
            (pieces ?? throw new ArgumentNullException(nameof(pieces))).Grid,
            options,
            usualOrder: 3,
            PiecesTolerance
        )
    {
        _pieces = new PieceTasks(new PieceSetup(pieces, Order, Dimensions, Tolerance, options), cells, _profiler);
        MomentCount = pieces.Count * Moments.Count(Order);
        StateLength = _pieces.StateLength;
    }

    private FlowClosure(VelocityGrid grid, FlowOptions options, int usualOrder, double usualTolerance)
    {
        ArgumentNullException.ThrowIfNull(options);
        Order = options.Order ?? usualOrder;
        Guard.Closable(grid, Order, EntropySolver.FieldCount);
        Grid = grid;
        Dimensions = (int)Guard.Range(options.Dimensions, 1, 3, "The number of dimensions");
        Tolerance = Guard.Range(options.Tolerance ?? usualTolerance, 0, 1, "The tolerance");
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
    /// for bit. One that is stale, damaged, or another cell's or closure's, costs only time. Pieces also take the longer
    /// state of release 0.4.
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
        Guard.Length(state, StateLengthLike(state.Length), "StateLength");
        Guard.Length(positive, Dimensions * MomentCount, "one per moment and dimension");
        Guard.Length(negative, Dimensions * MomentCount, "one per moment and dimension");
        Guard.Apart(positive, negative);
        Guard.Apart(state, positive);
        Guard.Apart(state, negative);
        Guard.Apart(state, moments);
        FlowResult result = default;
        if (_whole is null)
        {
            OneCell work = new(this, FlowTask.Fluxes, isChecked: true, cancellation);
            Pinning.Run(
                work,
                new Span<FlowResult>(ref result),
                new(moments, 0),
                new(state, 0),
                new(positive, 0),
                new(negative, 0)
            );
            return result;
        }

        using SoleUse use = new(ref _users);
        using (BeginProfile())
        {
            result = _whole.Close(moments, state, new Halves(positive, negative), cancellation);
        }

        EndProfile(Counters.CountOf(result.Status));
        return result;
    }

    /// <summary>The length that a caller's state should have had: its own, if that is accepted.</summary>
    internal int StateLengthLike(long length) => _pieces?.StateLengthLike(length) ?? StateLength;

    /// <summary>Refuses a task's arguments if they do not fit. A whole grid's solve checks the widths itself.</summary>
    internal void Check(in FlowRows rows, int cells)
    {
        if (_pieces is not null)
        {
            _pieces.Check(rows, cells);
            return;
        }

        if (rows.Task != FlowTask.Fluxes || rows.Normals.Width + rows.Carried.Width > 0)
        {
            throw new ArgumentException(
                "Normals, forces, carried quantities and f need a closure of pieces. On a whole grid, use Moments.Transform and a ClosureSolver."
            );
        }

        rows.RequireApart(cells);
    }

    /// <summary>Closes some cells, whose rows are checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void SolveRows(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        if (_pieces is null)
        {
            for (int cell = first; cell < end; cell++)
            {
                (PinnedRows<double> positive, PinnedRows<double> negative) = rows.Fluxes;
                rows.Results[cell][0] = Solve(
                    rows.Moments[cell],
                    rows.States[cell],
                    positive[cell],
                    negative[cell],
                    cancellation
                );
            }

            return;
        }

        using SoleUse use = new(ref _users);
        using (BeginProfile())
        {
            _pieces.Run(rows, first, end, cancellation);
        }

        int unconverged = 0;
        for (int cell = first; cell < end && _profiler.IsOn; cell++)
        {
            unconverged += Counters.CountOf(rows.Results[cell][0].Status);
        }

        _profiler.AddCount(Work.Solve, end - first - 1);
        EndProfile(unconverged);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Profiler.Scope BeginProfile()
    {
        _profiler.Begin(IsProfiling || Counters.AreHeard);
        return _profiler.Time(Work.Solve);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndProfile(int unconverged)
    {
        if (_profiler.IsOn)
        {
            ClosureProfile work = Counters.Add(_profiler, unconverged);
            Profile = IsProfiling ? Profile.Plus(work) : Profile;
        }
    }

    private readonly struct OneCell(FlowClosure closure, FlowTask task, bool isChecked, CancellationToken cancellation)
        : IRowWork<FlowResult>
    {
        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<FlowResult> results)
        {
            FlowRows rows = new(task, arrays, results);
            if (!isChecked)
            {
                closure.Check(rows, cells: 1);
            }

            closure.SolveRows(rows, 0, 1, cancellation);
        }
    }
}
