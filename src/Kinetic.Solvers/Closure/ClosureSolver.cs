using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Finds a cell's maximum-entropy distribution, f = φ·exp(p(v) − λ/w) with p a polynomial, from its moments.
/// Build one per thread. After that, no member allocates, and no data in a cell can make one throw.
/// </summary>
/// <remarks>
/// The members after <see cref="Solve"/> describe the cell solved last. Moments are laid out as <see cref="Moments"/>
/// says.
/// </remarks>
public sealed class ClosureSolver : IProfiled
{
    private readonly ScaledCell _cell;
    private readonly SparseEntropicQuadrature _quadrature;
    private readonly Fluxes _fluxes;
    private readonly FluxJacobian _jacobian;
    private readonly WaveSpeeds _waves;
    private readonly AlignedBuffer _values;
    private readonly double[] _achieved;
    private double _density;
    private int _users;
    private bool _hasDistribution;
    private bool _hasJacobian;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">Each axis has one node, or more nodes than the order.</param>
    /// <param name="order">The highest total order of the given moments, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">The order is out of range, or an axis has too few nodes for it.</exception>
    /// <exception cref="InsufficientMemoryException">The grid is too large for this machine.</exception>
    public ClosureSolver(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        Guard.Closable(grid, order, EntropySolver.FieldCount);
        Grid = grid;
        Order = order;
        _cell = new ScaledCell(grid, order);
        _quadrature = new SparseEntropicQuadrature(grid, order, lapack ??= Lapack.Default);
        _fluxes = new Fluxes(_quadrature.Problem, _quadrature.Solution);
        _achieved = new double[Moments.Count(order + 1)];
        _jacobian = new FluxJacobian(_quadrature.Problem, lapack);
        _waves = new WaveSpeeds(_quadrature.Problem, lapack);
        _values = grid.NewField();
    }

    /// <summary>The grid.</summary>
    public VelocityGrid Grid { get; }

    /// <summary>The highest total order of the given moments.</summary>
    public int Order { get; }

    /// <summary>The number of moments of a cell.</summary>
    public int MomentCount => _quadrature.Problem.Count;

    /// <summary>The length of a cell's warm-start state.</summary>
    public int StateLength => WarmState.Length(MomentCount);

    /// <summary>
    /// The number of wave speeds: <see cref="MomentCount"/>, less the moments along axes of one node.
    /// </summary>
    public int WaveCount => _waves.Count;

    /// <summary>
    /// Whether solves add to <see cref="Profile"/>. It is off at first, and allocates nothing when on.
    /// </summary>
    public bool IsProfiling { get; set; }

    /// <summary>The work of the solves that were profiled. Set it to <c>default</c> to start afresh.</summary>
    public ClosureProfile Profile { get; set; }

    /// <summary>
    /// The moments of total order <see cref="Order"/> + 1: the closure. The next solve overwrites them.
    /// </summary>
    public ReadOnlySpan<double> NextMoments
    {
        get
        {
            SoleUse.RequireIdle(ref _users);
            return _achieved.AsSpan(MomentCount..);
        }
    }

    /// <summary>Closes one cell.</summary>
    /// <param name="moments">The cell's <see cref="MomentCount"/> moments, in any consistent units.</param>
    /// <param name="options">λ, the threshold and the tolerance.</param>
    /// <param name="state">
    /// For a warm start: <see cref="StateLength"/> values that belong to this cell, zero at first. It is updated.
    /// </param>
    /// <param name="weight">The paper's w at each node. By default <see cref="Maxwellian.Fitted"/>.</param>
    /// <param name="prior">The paper's φ at each node. By default 1. Where it is zero, so is f.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this solver.</exception>
    /// <exception cref="OperationCanceledException">
    /// <see cref="ClosureOptions.Cancellation"/> was cancelled.
    /// </exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureResult Solve(
        ReadOnlySpan<double> moments,
        ClosureOptions options = default,
        Span<double> state = default,
        ReadOnlySpan<double> weight = default,
        ReadOnlySpan<double> prior = default
    )
    {
        Guard.Length(moments, MomentCount, "one per moment");
        Guard.Length(state, state.IsEmpty ? 0 : StateLength, "StateLength");
        Guard.Length(weight, weight.IsEmpty ? 0 : Grid.Count, "one per node");
        Guard.Length(prior, prior.IsEmpty ? 0 : Grid.Count, "one per node");
        using SoleUse use = new(ref _users);
        Profiler profiler = _quadrature.Problem.Profiler;
        profiler.Begin(IsProfiling || Counters.AreHeard);
        ClosureResult result = Close(moments, options, new WarmState(state, MomentCount), weight, prior);
        if (profiler.IsOn)
        {
            ClosureProfile work = Counters.Add(profiler, result.Status);
            Profile = IsProfiling ? Profile.Plus(work) : Profile;
        }

        return result;
    }

    /// <summary>The flux of each moment along an axis: M(a + 1, b, c) for <see cref="Axis.X"/>, and so on.</summary>
    public void GetFlux(Axis axis, Span<double> flux)
    {
        Guard.Length(flux, MomentCount, "one per moment");
        SoleUse.RequireIdle(ref _users);
        ShortVector.Gather(_achieved, MomentLayout.Of(Order).Raised[Guard.IndexOf(axis)], flux);
    }

    /// <summary>
    /// The parts of the flux that the nodes with positive and with negative velocity along an axis carry, for
    /// upwinding.
    /// </summary>
    /// <remarks>Along <see cref="Axis.X"/> this needs no pass over the grid.</remarks>
    public void GetHalfRangeFluxes(Axis axis, Span<double> positive, Span<double> negative)
    {
        Guard.Length(positive, MomentCount, "one per moment");
        Guard.Length(negative, MomentCount, "one per moment");
        Guard.Apart(positive, negative);
        using SoleUse use = new(ref _users);
        _fluxes.HalfRange(Guard.IndexOf(axis), _density, positive, negative);
    }

    /// <summary>Any moment M(a, b, c) of f. One beyond the next order costs a pass over the grid.</summary>
    public double GetMoment(int a, int b, int c)
    {
        int index = Moments.IndexOf(a, b, c);
        using SoleUse use = new(ref _users);
        return index < _achieved.Length ? _achieved[index] : _fluxes.Higher(_density, a, b, c);
    }

    /// <summary>f at every node.</summary>
    public void GetDistribution(Span<double> f)
    {
        Guard.Field(f, Grid);
        using SoleUse use = new(ref _users);
        if (_hasDistribution)
        {
            _quadrature.Problem.Expand(_quadrature.Solution, f);
            Fields.Scale(f, _cell.Unit, f);
        }
        else
        {
            f.Clear();
        }
    }

    /// <summary>
    /// The nodes where f is not zero, in increasing order, as many as fit. Pass empty spans only to count them.
    /// </summary>
    /// <returns>The number of such nodes, which may be more than were written.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int GetKeptNodes(Span<int> indices, Span<double> values)
    {
        Guard.Length(values, indices.Length, "as many as the indices");
        Span<double> f = _values.Span[..Grid.Count];
        GetDistribution(f);
        int count = 0;
        for (int node = 0; node < f.Length; node++)
        {
            double value = f[node];
            if (value != 0 && count++ < indices.Length)
            {
                indices[count - 1] = node;
                values[count - 1] = value;
            }
        }

        return count;
    }

    /// <summary>
    /// The derivative of <see cref="GetFlux"/>: entry [i, j] is ∂flux i / ∂moment j. Its eigenvalues are the wave
    /// speeds.
    /// </summary>
    /// <param name="axis">The direction of the flux.</param>
    /// <param name="jacobian">
    /// <see cref="MomentCount"/> × <see cref="MomentCount"/>. A <c>double[,]</c> converts to it.
    /// </param>
    /// <returns>False, leaving zeros, unless the cell converged with λ = 0 and no threshold.</returns>
    public bool TryGetFluxJacobian(Axis axis, Span2D<double> jacobian)
    {
        int index = Guard.IndexOf(axis);
        if (jacobian.Height != MomentCount || jacobian.Width != MomentCount)
        {
            throw new ArgumentException(
                $"Expected a {MomentCount} × {MomentCount} matrix, but got {jacobian.Height} × {jacobian.Width}.",
                nameof(jacobian)
            );
        }

        using SoleUse use = new(ref _users);
        jacobian.Clear();
        return _hasJacobian && _jacobian.TryFill(_quadrature.Solution, index, jacobian);
    }

    /// <summary>
    /// The speeds of the moment system's waves along an axis: the eigenvalues of <see cref="TryGetFluxJacobian"/>.
    /// </summary>
    /// <param name="axis">The direction.</param>
    /// <param name="speeds">Receives <see cref="WaveCount"/> speeds, in increasing order.</param>
    /// <returns>
    /// False, leaving zeros, unless the cell converged with λ = 0 and no threshold, on enough nodes to have them all.
    /// </returns>
    public bool TryGetWaveSpeeds(Axis axis, Span<double> speeds)
    {
        int index = Guard.IndexOf(axis);
        Guard.Length(speeds, WaveCount, "WaveCount");
        using SoleUse use = new(ref _users);
        bool isFound = _hasJacobian && _waves.TryFill(_quadrature.Solution, index, speeds);
        if (!isFound)
        {
            speeds.Clear();
        }

        return isFound;
    }

    /// <summary>The entropy −Σ Δv·f·ln f. It costs a pass over the grid.</summary>
    public double GetEntropy()
    {
        Span<double> f = _values.Span[..Grid.Count];
        GetDistribution(f);
        return Fields.Entropy(Grid, f);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureResult Close(
        ReadOnlySpan<double> moments,
        in ClosureOptions options,
        WarmState warm,
        ReadOnlySpan<double> weight,
        ReadOnlySpan<double> prior
    )
    {
        using Profiler.Scope timed = _quadrature.Problem.Profiler.Time(Work.Solve);
        ClosureStatus? trivial = _cell.Read(moments, options.Tolerance)
            ?? (IsUsable(weight) && IsUsable(prior) ? null : ClosureStatus.Invalid);
        _hasDistribution = false;
        _hasJacobian = false;
        _density = 0;
        Array.Clear(_achieved);
        if (trivial is ClosureStatus status)
        {
            warm.Forget();
            return new ClosureResult(
                status,
                0,
                status == ClosureStatus.Empty ? 0 : 1,
                options.Lambda,
                options.Threshold,
                0
            );
        }

        ClosureResult result = _quadrature.Solve(_cell, options, warm, weight, prior);
        _hasDistribution = true;
        _hasJacobian = result is { Status: ClosureStatus.Converged, Lambda: 0, Threshold: 0 };
        _density = moments[0];
        _fluxes.GetMoments(_density, _achieved);
        return result;
    }

    private static bool IsUsable(ReadOnlySpan<double> field) =>
        field.IsEmpty || Fields.Survey(field) is { IsFinite: true, Least: 0, Most: > 0 };
}
