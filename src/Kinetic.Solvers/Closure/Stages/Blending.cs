using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>The last resort, for moments that cannot be met: the least blend of them toward equilibrium that can.</summary>
internal sealed class Blending(EntropyProblem problem, EntropySolver solver)
{
    // The least blend is found to one per cent. Below the smallest, blending changes nothing that the tolerance sees.
    private const double Precision = 1.01;
    private const double Smallest = 1e-13;

    private readonly SeparableMaxwellian _maxwellian = new(problem.Grid);
    private readonly double[] _equilibrium = new double[problem.Count];
    private readonly double[] _blended = new double[problem.Count];

    private static ReadOnlySpan<double> LooserTolerances => [1e-8, 1e-6];

    /// <summary>Finds the solution, and returns its blend. That is 0 if the moments as given were nearly met instead.</summary>
    public double Solve(Solution solution, ScaledCell cell, double tolerance, ReadOnlySpan<double> prior)
    {
        bool keepsInvariants = _maxwellian.Match(cell.Bulk);
        _maxwellian.GetMoments(problem.Basis.Layout, 1, _equilibrium);
        cell.ToScaledAxes(_equilibrium);

        // Every blend has the cell's own momentum and energy. If the grid cannot hold those, none is worth trying.
        double low = keepsInvariants ? Smallest : 1;
        double high = 1;
        double error = 1;
        while (high > Precision * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high, error) = TrySolve(solution, cell, middle, tolerance, prior)
                ? (low, middle, problem.Meter.Error(cell.Target))
                : (middle, high, error);
        }

        // A gas colder than the grid resolves is on the edge of the possible, and so is its equilibrium: blending cannot help it.
        foreach (double looser in LooserTolerances)
        {
            if (looser > tolerance && looser < error && TrySolve(solution, cell, 0, looser, prior))
            {
                return 0;
            }
        }

        // A rescue depends on nothing before it, so repeating one that succeeded succeeds.
        if (high < 1 && TrySolve(solution, cell, high, tolerance, prior))
        {
            return high;
        }

        _maxwellian.Fill(1, solution.AsNodes());
        problem.Audit(solution);
        return 1;
    }

    private bool TrySolve(
        Solution solution,
        ScaledCell cell,
        double blend,
        double tolerance,
        ReadOnlySpan<double> prior
    )
    {
        Fields.Scale(cell.Target, 1 - blend, _blended);
        ShortVector.AddScaled(blend, _equilibrium, _blended);
        problem.Pose(_blended, new Frame(problem.Grid, new Bulk(_blended)));
        problem.Penalty.Apply(0, prior);
        return solver.Rescue(solution, tolerance);
    }
}
