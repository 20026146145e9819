using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>Keeps the f nearest to a cell's moments that any failed try has left, for a solve that finds none better.</summary>
internal sealed class BestSoFar(EntropyProblem problem, Lapack lapack)
{
    // The square of the tightest tolerance.
    private const double LeastDecrement = 1e-26;

    private static readonly NewtonBudget Budget = new(Steps: 30, Halvings: 60);

    private readonly AlignedBuffer _values = problem.Grid.NewField();
    private readonly DualNewton _newton = new(problem.Count, lapack, counter: null, problem.Profiler);

    public double Error { get; private set; }

    /// <summary>The λ of its try, in the problem's units.</summary>
    public double Lambda { get; private set; }

    private Span<double> Values => _values.Span[..problem.Grid.Count];

    public void Clear() => Error = double.PositiveInfinity;

    public void Offer(Solution solution, ReadOnlySpan<double> target, double lambda)
    {
        problem.Measure(solution);
        double error = solution.Measured.Error(target);
        if (error < Error)
        {
            problem.Expand(solution, Values);
            Error = error;
            Lambda = lambda;
        }
    }

    /// <summary>
    /// Writes that f, times the Gaussian that gives it the cell's density, momentum and energy, and returns its error.
    /// That is +∞ if there is no such Gaussian.
    /// </summary>
    public double Take(ScaledCell cell, Solution solution)
    {
        problem.Pose(cell.Target, cell.Frame);
        problem.FixAboveOrder2();
        double scale = problem.Penalty.Apply(0, Values);
        Span<double> y = solution.AsPolynomial();
        y.Clear();
        y[0] = -Math.Log(scale);
        RoughDual dual = new(problem, solution.Table, Precision.Double, LeastDecrement, mostMass: double.MaxValue);
        if (_newton.Minimise(ref dual, y, Budget) != Verdict.Solved)
        {
            return double.PositiveInfinity;
        }

        problem.Expand(solution, Values);
        Values.CopyTo(solution.AsNodes());
        return problem.Measure(solution);
    }
}
