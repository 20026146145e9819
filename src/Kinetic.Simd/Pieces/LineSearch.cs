using System.Runtime.CompilerServices;

namespace Kinetic.Simd.Pieces;

/// <summary>What a sweep found in one lane.</summary>
/// <param name="Dual">log Σ f₀ − multipliers·moments, whose least value is the entropy.</param>
/// <param name="Decrement">Σ f₀·δp² of the Newton step, at unit density.</param>
/// <param name="Ceiling">About the dual of a Gaussian start.</param>
internal readonly record struct Trial(double Dual, double Decrement, double Ceiling);

/// <summary>What a lane does with its trial point.</summary>
internal enum Move
{
    /// <summary>It keeps its base point and its step.</summary>
    Stay,

    /// <summary>The trial is its new base point, and the Newton step from there its new step.</summary>
    Accept,

    /// <summary>It starts again from a Gaussian.</summary>
    Restart,
}

/// <summary>The course of Newton's method in one lane, whose trial point is base + length·step. No lane sees another's.</summary>
internal struct LineSearch
{
    private const double Backtrack = 0.3;
    private const double ShortestLength = 1e-7;

    // The old multipliers' dual is known without a sweep, but only as well as they were solved.
    private const double WarmSlack = 1e-3;

    private Phase _phase;
    private double _best;
    private double _leastEntropy;

    private enum Phase
    {
        Unsolved,
        Solved,
        Extrapolated,
        Previous,
        Gaussian,
        Descending,
    }

    public double Length { get; private set; }

    public double Decrement { get; private set; }

    public int Sweeps { get; private set; }

    /// <summary>Whether the old multipliers led here, so that their change says where the next will be.</summary>
    public bool IsWarm { get; private set; }

    /// <summary>Whether a step has overshot, so that each from now on is worth a pass to <see cref="Limit"/> it.</summary>
    public bool IsWary { get; private set; }

    public readonly bool IsActive => _phase > Phase.Solved;

    public readonly bool IsSolved => _phase == Phase.Solved;

    /// <param name="dual">That of the old multipliers, or NaN if there are none.</param>
    /// <param name="leastEntropy">The piece's.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LineSearch From(double dual, double leastEntropy) =>
        new()
        {
            IsWarm = double.IsFinite(dual),
            _phase = double.IsFinite(dual) ? Phase.Extrapolated : Phase.Gaussian,
            _best = dual,
            _leastEntropy = leastEntropy,
            Length = 1,
        };

    /// <summary>Ends the search if a sweep's decrement is within the tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(double decrement, double tolerance)
    {
        if (IsActive)
        {
            Sweeps++;
            Decrement = decrement;
            _phase = decrement >= 0 && decrement <= tolerance ? Phase.Solved : _phase;
        }
    }

    public void Limit(double longest) => Length = IsWary && IsActive && longest < Length ? longest : Length;

    public void GiveUp() => _phase = IsActive ? Phase.Unsolved : _phase;

    /// <param name="trial">What the sweep found.</param>
    /// <param name="slack">The round-off of the dual.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Move Judge(in Trial trial, double slack)
    {
        double most = _phase switch
        {
            Phase.Extrapolated => Math.Min(_best + WarmSlack, trial.Ceiling),
            Phase.Previous => trial.Ceiling,
            Phase.Gaussian => double.MaxValue,
            _ => _best + (slack * (1 + Math.Abs(_best))),
        };
        if (trial.Dual <= most && double.IsFinite(trial.Dual + trial.Decrement))
        {
            _best = trial.Dual;
            _phase = _best < _leastEntropy ? Phase.Unsolved : Phase.Descending;
            Length = Math.Min(1, 1 / Math.Sqrt(trial.Decrement));
            return Move.Accept;
        }

        switch (_phase)
        {
            case Phase.Extrapolated when _best <= trial.Ceiling:
                (_phase, Length) = (Phase.Previous, 0);
                return Move.Stay;
            case Phase.Extrapolated or Phase.Previous:
                (_phase, IsWarm) = (Phase.Gaussian, false);
                return Move.Restart;
            default:
                Length *= Backtrack;
                IsWary = true;
                _phase = _phase == Phase.Gaussian || Length < ShortestLength ? Phase.Unsolved : _phase;
                return Move.Stay;
        }
    }
}
