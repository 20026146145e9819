using System.ComponentModel;
using CommunityToolkit.HighPerformance;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Pieces;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// A <see cref="FlowClosure"/> for many cells on several threads, with no allocation. A solve depends on nothing but its
/// own cell and state, so the results are bit-identical at any thread count.
/// </summary>
/// <remarks>A batch runs one call at a time.</remarks>
public sealed class FlowBatch
{
    // The cells that a thread takes at once. For pieces, they are what fills the lanes.
    private const int WholeShare = 8;
    private const int PiecesShare = 32;

    private readonly Team<FlowClosure, Job> _team;
    private readonly int _share;

    /// <summary>Sets up a closure of pieces for each thread.</summary>
    /// <inheritdoc cref="FlowClosure(VelocityPieces, FlowOptions)"/>
    public FlowBatch(VelocityPieces pieces, FlowOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _team = new(options.Threads, () => new FlowClosure(pieces, options, PiecesShare));
        _share = PiecesShare;
    }

    /// <summary>Sets up a closure of a whole grid for each thread.</summary>
    /// <inheritdoc cref="FlowClosure(VelocityGrid, FlowOptions)"/>
    public FlowBatch(VelocityGrid grid, FlowOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _team = new(options.Threads, () => new FlowClosure(grid, options));
        _share = WholeShare;
    }

    /// <summary>Sets up a closure for each thread.</summary>
    /// <param name="grid">As for <see cref="FlowClosure"/>.</param>
    /// <param name="order">As for <see cref="FlowClosure"/>.</param>
    /// <param name="dimensions">As for <see cref="FlowClosure"/>.</param>
    /// <param name="tolerance">As for <see cref="FlowClosure"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public FlowBatch(
        VelocityGrid grid,
        int order,
        int dimensions,
        double tolerance = 1e-4,
        int threads = 0,
        Lapack? lapack = null
    )
        : this(grid, FlowOptions.Of(order, dimensions, null, tolerance, lapack) with { Threads = threads }) { }

    /// <summary>Sets up a closure of pieces for each thread.</summary>
    /// <param name="pieces">As for <see cref="FlowClosure"/>.</param>
    /// <param name="order">As for <see cref="FlowClosure"/>.</param>
    /// <param name="dimensions">As for <see cref="FlowClosure"/>.</param>
    /// <param name="density">As for <see cref="FlowClosure"/>.</param>
    /// <param name="tolerance">As for <see cref="FlowClosure"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public FlowBatch(
        VelocityPieces pieces,
        int order,
        int dimensions,
        double density,
        double tolerance = FlowClosure.PiecesTolerance,
        int threads = 0,
        Lapack? lapack = null
    )
        : this(pieces, FlowOptions.Of(order, dimensions, density, tolerance, lapack) with { Threads = threads }) { }

    /// <summary>The number of threads.</summary>
    public int Threads => _team.Workers.Length;

    /// <inheritdoc cref="FlowClosure.Dimensions"/>
    public int Dimensions => _team.Workers[0].Dimensions;

    /// <inheritdoc cref="FlowClosure.MomentCount"/>
    public int MomentCount => _team.Workers[0].MomentCount;

    /// <inheritdoc cref="FlowClosure.StateLength"/>
    public int StateLength => _team.Workers[0].StateLength;

    /// <inheritdoc cref="ClosureSolver.IsProfiling"/>
    public bool IsProfiling
    {
        get => _team.Workers[0].IsProfiling;
        set => TeamProfile.Switch(_team.Workers, value);
    }

    /// <inheritdoc cref="ClosureBatch.Profile"/>
    public ClosureProfile Profile
    {
        get => TeamProfile.Total(_team.Workers);
        set => TeamProfile.SetTotal(_team.Workers, value);
    }

    /// <summary>Closes every cell. Each array holds one cell after another.</summary>
    /// <param name="moments"><see cref="MomentCount"/> values per cell.</param>
    /// <param name="states"><see cref="StateLength"/> values per cell, zero at first.</param>
    /// <param name="positive">Receives <see cref="Dimensions"/> × <see cref="MomentCount"/> values per cell.</param>
    /// <param name="negative">As long. See <see cref="FlowClosure.Solve"/>.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="cancellation">Checked every few cells.</param>
    /// <exception cref="ArgumentException">An array has the wrong length, or overlaps another that is written.</exception>
    /// <exception cref="OperationCanceledException">Cancelled. The states stay usable.</exception>
    public void Solve(
        ReadOnlyMemory<double> moments,
        Memory<double> states,
        Memory<double> positive,
        Memory<double> negative,
        Memory<FlowResult> results,
        CancellationToken cancellation = default
    )
    {
        (int cells, int fluxes) = (results.Length, Dimensions * MomentCount);
        int stateLength = _team.Workers[0].StateLengthLike(states.Length / Math.Max(cells, 1));
        Pinning.Run(
            new Job(this, FlowTask.Fluxes, cells, cancellation),
            results.Span,
            CellRows.Of(moments.Span, cells, MomentCount, nameof(moments)),
            CellRows.Of(states.Span, cells, stateLength, nameof(states)),
            CellRows.Of(positive.Span, cells, fluxes, nameof(positive)),
            CellRows.Of(negative.Span, cells, fluxes, nameof(negative))
        );
    }

    /// <summary>Closes every cell. Each array has a row for each cell, and may be a part of a wider one.</summary>
    /// <inheritdoc cref="Solve(ReadOnlyMemory{double}, Memory{double}, Memory{double}, Memory{double}, Memory{FlowResult}, CancellationToken)"/>
    public void Solve(
        ReadOnlySpan2D<double> moments,
        Span2D<double> states,
        Span2D<double> positive,
        Span2D<double> negative,
        Span<FlowResult> results,
        CancellationToken cancellation = default
    )
    {
        (int cells, int fluxes) = (results.Length, Dimensions * MomentCount);
        Pinning.Run(
            new Job(this, FlowTask.Fluxes, cells, cancellation),
            results,
            CellRows.Of(moments, cells, MomentCount),
            CellRows.Of(states, cells, _team.Workers[0].StateLengthLike(states.Width)),
            CellRows.Of(positive, cells, fluxes),
            CellRows.Of(negative, cells, fluxes)
        );
    }

    /// <summary><see cref="FlowClosure.SolveAlong"/> for every cell. Each array has a row for each.</summary>
    /// <param name="moments">As for one cell.</param>
    /// <param name="states">As for one cell.</param>
    /// <param name="normals">Three values for each face, in a row for each cell or in one row for all; or nothing, for the axes.</param>
    /// <param name="positive">As for one cell.</param>
    /// <param name="negative">As for one cell.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="carried">As for one cell.</param>
    /// <param name="cancellation">Checked every few cells.</param>
    /// <exception cref="ArgumentException">A normal is bad, an array does not fit, or the grid is whole.</exception>
    public void SolveAlong(
        ReadOnlySpan2D<double> moments,
        Span2D<double> states,
        ReadOnlySpan2D<double> normals,
        Span2D<double> positive,
        Span2D<double> negative,
        Span<FlowResult> results,
        CarriedRows carried = default,
        CancellationToken cancellation = default
    )
    {
        int cells = results.Length;
        Pinning.Run(
            new Job(this, FlowTask.Fluxes, cells, cancellation),
            results,
            CellRows.Of(moments, cells),
            CellRows.Of(states, cells),
            CellRows.Of(positive, cells),
            CellRows.Of(negative, cells),
            CellRows.Of(carried.Moments, cells),
            CellRows.EachOrOne(normals, cells),
            CellRows.Of(carried.Positive, cells),
            CellRows.Of(carried.Negative, cells)
        );
    }

    /// <summary><see cref="FlowClosure.Accelerate"/> for every cell. Each array has a row for each.</summary>
    /// <param name="moments">They are updated.</param>
    /// <param name="states">As for one cell.</param>
    /// <param name="changes">Three values, in a row for each cell or in one row for all; or nothing.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="turns">Likewise three values; or nothing.</param>
    /// <param name="carried">As for one cell.</param>
    /// <param name="cancellation">Checked every few cells. After it, each cell has had all of its motion or none.</param>
    /// <exception cref="ArgumentException">An array does not fit, or the grid is whole.</exception>
    public void Accelerate(
        Span2D<double> moments,
        Span2D<double> states,
        ReadOnlySpan2D<double> changes,
        Span<FlowResult> results,
        ReadOnlySpan2D<double> turns = default,
        Span2D<double> carried = default,
        CancellationToken cancellation = default
    )
    {
        int cells = results.Length;
        Pinning.Run(
            new Job(this, FlowTask.Force, cells, cancellation),
            results,
            CellRows.Of(moments, cells),
            CellRows.Of(states, cells),
            CellRows.EachOrOne(changes, cells),
            CellRows.EachOrOne(turns, cells),
            CellRows.Of(carried, cells)
        );
    }

    /// <summary><see cref="FlowClosure.GetDistribution"/> for every cell. Each array has a row for each.</summary>
    /// <param name="moments">As for one cell.</param>
    /// <param name="distributions">Receives each f.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="cancellation">Checked every few cells.</param>
    /// <exception cref="ArgumentException">An array does not fit, or the grid is whole.</exception>
    public void GetDistributions(
        ReadOnlySpan2D<double> moments,
        Span2D<double> distributions,
        Span<FlowResult> results,
        CancellationToken cancellation = default
    )
    {
        int cells = results.Length;
        Pinning.Run(
            new Job(this, FlowTask.Distribution, cells, cancellation),
            results,
            CellRows.Of(moments, cells),
            default,
            CellRows.Of(distributions, cells)
        );
    }

    private struct Job(FlowBatch batch, FlowTask task, int cells, CancellationToken cancellation)
        : IJob<FlowClosure>,
            IRowWork<FlowResult>
    {
        private FlowRows _rows;

        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<FlowResult> results)
        {
            _rows = new FlowRows(task, arrays, results);
            if (cells > 0)
            {
                batch._team.Workers[0].Check(_rows, cells);
            }

            batch._team.Run((int)((cells + batch._share - 1L) / batch._share), this, cancellation);
        }

        public readonly void Do(FlowClosure closure, int part)
        {
            int first = part * batch._share;
            closure.SolveRows(_rows, first, first + Math.Min(batch._share, cells - first), cancellation);
        }
    }
}
