using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// The last resort, for moments that cannot be met: the least blend of them toward equilibrium that can.
/// </summary>
internal sealed class Blending(Attempts attempts)
{
    /// <summary>The moment error within which a cell is inexact, and not blended.</summary>
    public const double Nearly = 1e-6;

    // The least blend is found to one per cent, and kept from solve to solve while it is within a quarter.
    private const double Precision = 1.01;
    private const double WarmPrecision = 1.25;

    // Below this, blending changes nothing that the tolerance sees.
    private const double Smallest = 1e-13;

    private readonly EntropyProblem _problem = attempts.Problem;
    private readonly FactorProducts _maxwellian = new(attempts.Problem.Grid);
    private readonly double[] _equilibrium = new double[attempts.Problem.Count];
    private readonly double[] _separator = new double[attempts.Problem.Count];
    private double _proved;
    private readonly double[] _work = new double[attempts.Problem.Count];

    /// <summary>The polynomial that gave the last solve its best lower bound on the blend.</summary>
    public ReadOnlySpan<double> Separator => _separator;

    private static ReadOnlySpan<double> LooserTolerances => [1e-8, Nearly];

    /// <summary>
    /// Solves at the last blend again, if the last separating polynomial shows that nearly all of it is still needed.
    /// </summary>
    public bool TryRepeat(in Request request, double blend, WarmState state)
    {
        if (blend == 1 || !FindEquilibrium(request.Cell))
        {
            return false;
        }

        _proved = 0;
        if (!(WarmPrecision * LeastBlend(request, state.Separator) >= blend))
        {
            return false;
        }

        Pose(request.Cell, blend);
        return attempts.TryWarm(request, 0, state) || attempts.TryRescue(request, 0, request.Tolerance);
    }

    /// <summary>After a failed rescue at λ = 0, finds the solution.</summary>
    /// <param name="request">The cell.</param>
    /// <param name="hint">The blend of the solve before, or 0.</param>
    /// <returns>The blend, which is 0 if the moments as given were nearly met instead.</returns>
    public double Solve(in Request request, double hint)
    {
        Array.Clear(_separator);

        // Every blend has the cell's own momentum and energy. If the grid cannot hold those, none is worth trying.
        if (!FindEquilibrium(request.Cell))
        {
            return TakeEquilibrium();
        }

        _proved = 0;
        double low = LeastBlend(request, attempts.Solution.Multipliers);

        // A gas colder than the grid resolves is on the edge of the possible, and so is its equilibrium: blending
        // cannot help it.
        if (low < Nearly && TryNearly(request))
        {
            return 0;
        }

        double blend = Search(request, Math.Max(low, Smallest), hint);
        if (blend == 1)
        {
            return TakeEquilibrium();
        }

        Pose(request.Cell, blend);
        attempts.Restore(request, 0);
        return blend;
    }

    private bool TryNearly(in Request request)
    {
        foreach (double looser in LooserTolerances)
        {
            if (looser > request.Tolerance && attempts.TryRescue(request, 0, 0.45 * looser))
            {
                attempts.Solution.Scale(1 / attempts.Solution.Measured.Achieved[0]);
                _problem.Measure(attempts.Solution);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Gallops from the best guess, then bisects. Every try's multipliers also raise the lower bound.
    /// </summary>
    private double Search(in Request request, double low, double hint)
    {
        double high = 1;
        bool hasHint = hint > low && hint < 1;
        double stride =
            hasHint ? Precision
            : low > Smallest ? 1.5
            : double.PositiveInfinity;
        double trial = hasHint ? hint : Math.Min(Math.Sqrt(low), low * stride);
        while (high > 1.0001 * Precision * low && !attempts.Counter.IsSpent)
        {
            Pose(request.Cell, trial);
            bool isSolved = attempts.TryRescue(request, 0, request.Tolerance);
            if (isSolved)
            {
                attempts.Keep();
                high = trial;
            }

            low = Math.Max(isSolved ? low : trial, LeastBlend(request, attempts.Solution.Multipliers));
            double middle = Math.Sqrt(low * high);
            trial = isSolved ? Math.Max(middle, high / stride) : Math.Min(middle, low * stride);
            stride *= stride;
        }

        return high;
    }

    /// <summary>
    /// No f makes the mean of a polynomial exceed its highest value, so any polynomial rules out the blends below some
    /// bound.
    /// </summary>
    private double LeastBlend(in Request request, ReadOnlySpan<double> multipliers)
    {
        _problem.Penalty.Apply(0, request.Prior);
        double highest = _problem.Highest(multipliers);
        double given = Mean(multipliers, request.Cell.Target);
        double calm = Mean(multipliers, _equilibrium);
        double bound = (given - highest) / (given - Math.Min(calm, highest));
        if (given > highest && double.IsFinite(bound) && bound > _proved)
        {
            _proved = bound;
            multipliers.CopyTo(_separator);
        }

        return _proved;
    }

    private double Mean(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> moments)
    {
        moments.CopyTo(_work);
        _problem.Basis.Standardise(_work);
        return _problem.LeastMean(multipliers, _work);
    }

    private bool FindEquilibrium(ScaledCell cell)
    {
        bool keepsInvariants = DiscreteMaxwellian.Match(_problem.Grid, cell.Bulk, _maxwellian.Factors);
        _maxwellian.GetMoments(_problem.Basis.Layout, 1, _equilibrium);
        cell.ToScaledAxes(_equilibrium);
        return keepsInvariants;
    }

    private double TakeEquilibrium()
    {
        _maxwellian.Fill(1, attempts.Solution.AsNodes());
        _problem.Measure(attempts.Solution);
        return 1;
    }

    // The frame stays, so that the multipliers of all blends mean the same.
    private void Pose(ScaledCell cell, double blend)
    {
        Fields.Scale(cell.Target, 1 - blend, _work);
        ShortVector.AddScaled(blend, _equilibrium, _work);
        _problem.Pose(_work, _problem.Basis.Frame);
    }
}
