using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The rescue when Newton crawls: Mehrotra's primal-dual iteration, with the node values as variables of their own.
/// They move linearly, so a polynomial that overshoots in the grid's corners cannot blow them up.
/// Its normal matrix is again a table of moments.
/// </summary>
internal sealed class InteriorPoint(EntropyProblem problem, DualNewton newton, Lapack lapack, Effort effort)
{
    private const int MostSteps = 300;
    private const int PolishSteps = 6;
    private const double ToBoundary = 0.95;

    // The barrier's mass is about the gap μ. It must not show in the next moments, which weigh the far nodes heavily.
    private const double FirstPolishGap = 1e-9;
    private const double FinalGap = 1e-22;
    private const double DualTolerance = 1e-6;

    // Moments within round-off of impossible leave f almost no freedom, and the gap may stop falling. It bounds the entropy that is missed.
    private const double UsableGap = 1e-4;
    private const int Patience = 8;

    private readonly BarrierNodes _nodes = new(problem);
    private readonly NormalEquations _equations = new(problem.Grid, problem.Basis, lapack);
    private readonly GridSweep _sweep = problem.Grid.NewSweep((2 * problem.Basis.Layout.Order) + 2);
    private readonly double[] _y = new double[problem.Count];
    private readonly double[] _step = new double[problem.Count];
    private readonly double[] _moments = new double[problem.Count];

    /// <summary>Solves from a start of its own. False if the moments are out of reach.</summary>
    public bool Solve(Solution solution, double tolerance)
    {
        _y.AsSpan().Clear();
        if (!_nodes.Start(out _y[0]))
        {
            return false;
        }

        double polishGap = FirstPolishGap;
        double milestone = double.MaxValue;
        for (int step = 0, stalls = 0, idle = 0; ; step++)
        {
            (double gap, double dualError, double highest) = _nodes.Linearise(problem.Basis.Polynomial(_y));
            if (!double.IsFinite(gap + dualError) || ProvesInfeasible(highest))
            {
                return false;
            }

            if (gap < polishGap && dualError < 1e-3)
            {
                _y.CopyTo(solution.AsPolynomial());
                if (newton.Solve(solution, tolerance, PolishSteps))
                {
                    return true;
                }

                polishGap = 1e-4 * gap;
            }

            bool isLast = step == MostSteps || stalls == 8;
            double error = dualError < 1e-3 ? Audit(solution) : 1;
            (milestone, idle) = gap < milestone || error > tolerance ? (0.7 * gap, 0) : (milestone, idle + 1);
            if (
                error <= tolerance
                && dualError < DualTolerance
                && gap < (isLast || idle >= Patience ? UsableGap : FinalGap)
            )
            {
                return true;
            }

            _sweep.Sum(_nodes.Work, problem.Basis.Table);
            if (isLast || !_equations.Factorise(problem.Basis.Table))
            {
                return false;
            }

            // The targets' last digits may be out of any f's reach, so once the moments are well met they are only held.
            bool holdsMoments = error <= 0.25 * tolerance;
            effort.TakeStep();
            double length = Math.Min(1, FindDirection(holdsMoments));
            double centring = Math.Pow(_nodes.GapAfter(length) / gap, 3);

            // After a short predictor the full second-order term is far too large, and the iterates would run away.
            _nodes.AimAt(Math.Max(Math.Min(centring, 1) * gap, 0.01 * FinalGap), trust: Math.Sqrt(length));
            length = Math.Min(1, ToBoundary * FindDirection(holdsMoments));
            _nodes.Advance(length);
            ShortVector.AddScaled(length, _step, _y);
            stalls = length < 1e-4 ? stalls + 1 : 0;
        }
    }

    /// <summary>Solves the linearised conditions, and returns the step length that would reach the boundary.</summary>
    private double FindDirection(bool holdsMoments)
    {
        problem.Basis.MomentsOf(_sweep, _nodes.ValuesIfPolynomialStays(onlyChange: holdsMoments), _moments);
        Fields.Scale(problem.StandardTarget, holdsMoments ? 0 : 1, _step);
        ShortVector.AddScaled(-1, _moments, _step);
        _equations.Solve(_step);
        return _nodes.Respond(problem.Basis.Polynomial(_step));
    }

    // Under any non-negative f of unit mass the mean of p is at most its highest value. The targets make that mean y·M.
    private bool ProvesInfeasible(double highest)
    {
        double mean = 0;
        double size = 0;
        for (int i = 0; i < _y.Length; i++)
        {
            mean += _y[i] * problem.StandardTarget[i];
            size += Math.Abs(_y[i] * problem.StandardTarget[i]);
        }

        return mean - highest > 1 + (1e-9 * size);
    }

    private double Audit(Solution solution)
    {
        _y.CopyTo(solution.AsPolynomial());
        _nodes.Values.CopyTo(solution.AsNodes());
        return problem.Audit(solution);
    }
}
