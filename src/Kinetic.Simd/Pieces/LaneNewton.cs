using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// Newton's method on the dual of maximum entropy, with a piece in each lane. A lane that is done keeps its trial point,
/// so the last sweep and the last factor are those of every lane's answer, however long its neighbours took.
/// </summary>
internal sealed unsafe class LaneNewton<T>
    where T : unmanaged, IRegister<T>
{
    // Beyond this ratio of a diagonal entry to its pivot, a factor in floats has too few digits left.
    private const double MostSingleGrowth = 2e4;

    // A Gaussian start has its order's worth of nodes within so many of its spreads, so that its Hessian is regular.
    private const double StartReach = 3;

    // The entropy of a unit Gaussian along one axis, and some room for what its nodes make of it.
    private const double GaussianEntropy = 1.42 + 0.3;

    // The Hessian hardly sees a node whose log f₀ is this far below the mean. A step may lift any node by this much more.
    private const double Depth = 14;
    private const double Rise = 1.5;

    private readonly PiecePlan _plan;
    private readonly int _count;
    private readonly int[] _places;
    private readonly int[] _squares;
    private readonly T* _base;
    private readonly T* _trial;
    private readonly T* _newton;
    private readonly T* _gaussian;
    private readonly double* _lanes;

    public LaneNewton(Arena arena, PiecePlan plan)
    {
        _plan = plan;
        _count = plan.Unknowns.Count;
        Sweep = new LaneSweep<T>(arena, plan, degree: (2 * plan.Order) + 1);
        Factor = new LaneCholesky<T>(arena, plan.Unknowns.All, Sweep.PlaceOf);
        _places = Array.ConvertAll(plan.Unknowns.All, Sweep.PlaceOf);
        _squares = Array.ConvertAll(plan.Axes, axis => plan.Unknowns.IndexOf(Powers.Along(axis, 2)));
        Target = arena.Take<T>(_count);
        Multipliers = arena.Take<T>(_count);
        Step = arena.Take<T>(_count);
        _base = arena.Take<T>(_count);
        _trial = arena.Take<T>(_count);
        _newton = arena.Take<T>(_count);
        _gaussian = arena.Take<T>(_count);
        _lanes = arena.Take<double>(3 * T.Count);
    }

    public LaneSweep<T> Sweep { get; }

    public LaneCholesky<T> Factor { get; }

    /// <summary>The standardised moments to meet.</summary>
    public T* Target { get; }

    /// <summary>The last solve's multipliers in this solve's frame, and afterwards this solve's.</summary>
    public T* Multipliers { get; }

    /// <summary>Likewise their change in a solve.</summary>
    public T* Step { get; }

    /// <summary>The dual of <see cref="Multipliers"/>, whose f₀ has unit mass.</summary>
    public T Dual() => default(T) - Dot(Multipliers, Target);

    /// <param name="searches">One for each lane, just begun.</param>
    /// <param name="tolerance">The decrement to reach.</param>
    /// <param name="mostSweeps">After these, a lane that is still active is unsolved.</param>
    /// <param name="unit">In each lane, the product of the scales in the units of the weights.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<LineSearch> searches, double tolerance, int mostSweeps, T unit)
    {
        bool hasGaussian = false;
        T ceiling = default;
        for (int k = 0; k < _count; k++)
        {
            _base[k] = Multipliers[k];
        }

        bool isCold = false;
        for (int lane = 0; lane < T.Count; lane++)
        {
            bool restarts = searches[lane].IsActive && !searches[lane].IsWarm;
            (_lanes[lane], _lanes[T.Count + lane]) = (-1, restarts ? 1 : -1);
            isCold |= restarts;
        }

        if (isCold)
        {
            (ceiling, hasGaussian) = (SetGaussian(unit), true);
            Advance(default);
        }

        T length = T.Splat(1);
        T logMass;
        for (int sweeps = 1; ; sweeps++)
        {
            logMass = Try(length);
            if (Check(searches, tolerance))
            {
                break;
            }

            (ceiling, hasGaussian) = (hasGaussian ? ceiling : SetGaussian(unit), true);
            bool isActive = Judge(searches, logMass - Dot(_trial, Target), ceiling);
            Advance(logMass);
            if (!isActive || sweeps == mostSweeps)
            {
                break;
            }

            length = NextLength(searches);
        }

        Finish(searches, logMass);
    }

    // The lanes of a mask are 1 or −1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Select(T mask, T ifSet, T otherwise) =>
        T.ZeroBelow(mask, default, ifSet) + T.ZeroBelow(default, mask, otherwise);

    /// <summary>Sweeps at the trial point, finds the Newton step, and leaves the decrements in the lanes.</summary>
    /// <returns>log Σ f₀.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Try(T length)
    {
        T* trial = _trial;
        for (T* step = Step, from = _base, end = from + _count; from < end; )
        {
            *trial++ = T.MulAdd(length, *step++, *from++);
        }

        Sweep.Run(_trial);
        T* sums = Sweep.Sums;
        T mass = sums[0];
        T growth = Factor.Factorise(sums);
        T* residual = _newton;
        T* target = Target;
        foreach (int place in _places)
        {
            *residual++ = (mass * *target++) - sums[place];
        }

        T decrement = Factor.Solve(_newton, _count) / mass;
        if (T.IsSingle)
        {
            decrement += T.ZeroBelow(growth, T.Splat(MostSingleGrowth), T.Splat(double.PositiveInfinity));
        }

        T.Store(_lanes, decrement);
        return T.Log(mass);
    }

    /// <summary>Whether all lanes are done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Check(Span<LineSearch> searches, double tolerance)
    {
        bool isActive = false;
        for (int lane = 0; lane < T.Count; lane++)
        {
            searches[lane].Check(_lanes[lane], tolerance);
            isActive |= searches[lane].IsActive;
        }

        return !isActive;
    }

    /// <summary>Leaves the masks of the lanes that accept and of those that restart. False if all are done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Judge(Span<LineSearch> searches, T dual, T ceiling)
    {
        double* duals = _lanes + T.Count;
        double* ceilings = duals + T.Count;
        T.Store(duals, dual);
        T.Store(ceilings, ceiling);
        bool isActive = false;
        for (int lane = 0; lane < T.Count; lane++)
        {
            ref LineSearch search = ref searches[lane];
            Trial trial = new(duals[lane], search.Decrement, ceilings[lane]);
            Move move = search.IsActive ? search.Judge(trial, T.IsSingle ? 1e-5 : 1e-12) : Move.Stay;
            _lanes[lane] = move == Move.Accept ? 1 : -1;
            _lanes[T.Count + lane] = move == Move.Restart ? 1 : -1;
            isActive |= search.IsActive;
        }

        return isActive;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(T logMass)
    {
        T accepts = T.Load(_lanes);
        T restarts = T.Load(_lanes + T.Count);
        for (int k = 0; k < _count; k++)
        {
            T trial = k == 0 ? _trial[0] - logMass : _trial[k];
            _base[k] = Select(accepts, trial, Select(restarts, _gaussian[k], _base[k]));
            Step[k] = Select(accepts, _newton[k], T.ZeroBelow(default, restarts, Step[k]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T NextLength(Span<LineSearch> searches)
    {
        bool isWary = false;
        foreach (ref readonly LineSearch search in searches)
        {
            isWary |= search.IsActive && search.IsWary;
        }

        if (isWary)
        {
            // The mean of log f₀ is multipliers·moments.
            T.Store(_lanes, Sweep.LongestStep(_base, Step, Dot(_base, Target) - T.Splat(Depth), Rise));
        }

        for (int lane = 0; lane < T.Count; lane++)
        {
            searches[lane].Limit(_lanes[lane]);
            _lanes[lane] = searches[lane].Length;
        }

        return T.Load(_lanes);
    }

    // A solved lane takes its last step too. Any other keeps its best point, for a later search to go on from.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(Span<LineSearch> searches, T logMass)
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            searches[lane].GiveUp();
            _lanes[lane] = searches[lane].IsSolved ? 1 : -1;
            _lanes[T.Count + lane] = searches[lane].IsSolved && searches[lane].IsWarm ? 1 : -1;
        }

        T isSolved = T.Load(_lanes);
        T isWarm = T.Load(_lanes + T.Count);
        _trial[0] -= logMass;
        for (int k = 0; k < _count; k++)
        {
            T answer = Select(isSolved, _trial[k] + _newton[k], _base[k]);
            Step[k] = T.ZeroBelow(isWarm, default, answer - Multipliers[k]);
            Multipliers[k] = answer;
        }
    }

    /// <summary>Sets the Gaussian start, and returns about its entropy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T SetGaussian(T unit)
    {
        T volume = unit;
        for (int slot = 0; slot < _squares.Length; slot++)
        {
            // The least reach from the mean that holds one node more than the order. A spare node is never among them.
            LaneAxis<T> axis = Sweep.Axes[slot];
            T minusReach = T.Splat(-1e15);
            for (int last = _plan.Order; last < axis.Count; last++)
            {
                T spare = T.ZeroBelow(default, axis.WeightAt(last), T.Splat(1e15));
                T reach = T.Max(default(T) - axis.Nodes[last - _plan.Order], axis.Nodes[last] + spare);
                minusReach = T.Max(minusReach, default(T) - reach);
            }

            T spread = T.Max(minusReach * T.Splat(-1 / StartReach), T.Splat(1));
            _gaussian[_squares[slot]] = T.Splat(-0.5) / (spread * spread);
            volume *= spread;
        }

        return T.Log(volume) + T.Splat(GaussianEntropy * _squares.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Dot(T* a, T* b)
    {
        T sum = default;
        for (int k = 0; k < _count; k++)
        {
            sum = T.MulAdd(a[k], b[k], sum);
        }

        return sum;
    }
}
