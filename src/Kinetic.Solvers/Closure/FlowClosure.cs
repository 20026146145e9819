using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Closure.Flows;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// The closure for a flow solver: moments in, upwind fluxes out. A cell's state keeps the table of its last sweep of the
/// grid, which gives the fluxes of nearby moments without another. Build one per thread. After that, no member
/// allocates, and no data in a cell or a state can make one throw.
/// </summary>
/// <remarks>The fluxes are those of an f with exactly the cell's moments, so a scheme conserves at any tolerance.</remarks>
public sealed unsafe class FlowClosure : IProfiled
{
    // The exact closure's own moment error. A table cannot be trusted further.
    private const double Exact = 1e-10;

    // A cell whose table was of no use waits this many solves before it pays for another.
    private const int Patience = 16;

    private readonly ScaledCell _cell;
    private readonly SparseEntropicQuadrature _exact;
    private readonly ExactFluxes _exactFluxes;
    private readonly StoredTable _stored;
    private readonly TableReader _reader;
    private readonly TableRenewal _renewal;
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
    {
        Guard.Closable(grid, order, EntropySolver.FieldCount);
        Grid = grid;
        Order = order;
        Dimensions = (int)Guard.Range(dimensions, 1, 3, "The number of dimensions");
        Tolerance = Guard.Range(tolerance, 0, 1, "The tolerance");
        MomentCount = Moments.Count(order);
        _cell = new ScaledCell(grid, order);
        _exact = new SparseEntropicQuadrature(grid, order, lapack ??= Lapack.Default, dimensions);
        EntropyProblem problem = _exact.Problem;
        InverseFactor inverse = new(problem.AllUnknowns.Count);
        _exactFluxes = new ExactFluxes(problem, _exact.Solution, dimensions);
        _stored = new StoredTable(grid, order, dimensions, tolerance, inverse.Length);
        _reader = new TableReader(problem, _stored, inverse, dimensions);
        _renewal = new TableRenewal(
            _exact,
            _stored,
            new TableWriter(problem, _stored, inverse, dimensions, tolerance),
            _reader,
            tolerance,
            lapack
        );

        // The length does not depend on the tolerance, so a run may change that and keep its states.
        StateLength = Math.Max(_stored.Length, 2 + WarmState.Length(MomentCount));
    }

    /// <summary>The grid.</summary>
    public VelocityGrid Grid { get; }

    /// <summary>The highest total order of the moments.</summary>
    public int Order { get; }

    /// <summary>The number of space directions.</summary>
    public int Dimensions { get; }

    /// <summary>
    /// How far the f behind the fluxes may be from the exact closure. That f is f₀·(1 + δp), with f₀ the exact closure of
    /// nearby moments, and this bounds Σ Δv·f₀·δp² at unit density: the size of the term that is left out. At 0, every
    /// cell is solved exactly.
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
    /// <see cref="StateLength"/> values that belong to this cell, zero at first. It is updated. Whatever else it holds
    /// costs only time, and a copy continues bit for bit.
    /// </param>
    /// <param name="positive">
    /// Receives the flux of each moment that the nodes with positive velocity carry: <see cref="MomentCount"/> values
    /// for each direction, x first.
    /// </param>
    /// <param name="negative">As long, and receives what the other nodes carry. The two add up to the flux.</param>
    /// <param name="cancellation">Checked before each Newton step.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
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
        using SoleUse use = new(ref _users);
        Profiler profiler = _exact.Problem.Profiler;
        profiler.Begin(IsProfiling || Counters.AreHeard);
        FlowResult result;
        fixed (double* values = state)
        {
            using Profiler.Scope timed = profiler.Time(Work.Solve);
            result = Close(moments, values, positive, negative, cancellation);
        }

        if (profiler.IsOn)
        {
            ClosureProfile work = Counters.Add(profiler, result.Status);
            Profile = IsProfiling ? Profile.Plus(work) : Profile;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FlowResult Close(
        ReadOnlySpan<double> moments,
        double* state,
        Span<double> positive,
        Span<double> negative,
        CancellationToken cancellation
    )
    {
        if (_cell.Read(moments, Exact) is ClosureStatus trivial)
        {
            Forget(state);
            positive.Clear();
            negative.Clear();
            return new FlowResult(trivial, swept: false, 0);
        }

        if (_cell.FitsFlatAxes && _stored.IsIn(state))
        {
            TableStep step = _reader.StepTo(_cell.Target, state);
            bool swept = !step.IsServed;
            if (swept)
            {
                _exact.Counter.Begin(cancellation: cancellation);
                step = _renewal.TryRenew(_cell, step, state) ? _reader.StepTo(_cell.Target, state) : default;
            }

            if (step.IsServed)
            {
                _reader.WriteFluxes(state, step, moments, positive, negative);
                return new FlowResult(ClosureStatus.Converged, swept, step.Decrement);
            }

            Forget(state);

            // Whether the next table would serve shows only once the warm start has a past.
            state[1] = 1;
        }

        return new FlowResult(CloseExactly(moments, state, positive, negative, cancellation), swept: true, 0);
    }

    // A state that starts with 0 has no table. It holds the solves to wait before trying for one, then a warm start.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus CloseExactly(
        ReadOnlySpan<double> moments,
        double* state,
        Span<double> positive,
        Span<double> negative,
        CancellationToken cancellation
    )
    {
        if (state[0] != 0)
        {
            Forget(state);
        }

        WarmState warm = new(new Span<double>(state + 2, WarmState.Length(MomentCount)), MomentCount);
        ClosureStatus status = _exact
            .Solve(_cell, new ClosureOptions { Cancellation = cancellation }, warm, default, default)
            .Status;
        bool isMet = status == ClosureStatus.Converged;
        _exactFluxes.Write(moments, isMet, positive, negative);
        if (isMet && Tolerance > Exact)
        {
            if (state[1] is > 0 and <= Patience)
            {
                state[1]--;
            }
            else if (!_renewal.TryStore(warm.MomentsBefore, state))
            {
                state[1] = Patience;
            }
        }

        return status;
    }

    private static void Forget(double* state) => new Span<double>(state, 3).Clear();
}
