using Kinetic.Simd;

namespace Kinetic.Solvers;

/// <summary>The last resort, for moments that cannot be met: the least blend of them toward equilibrium that can.</summary>
internal sealed class Blending(EntropySolver solver, Penalty penalty, SeparableMaxwellian maxwellian)
{
    // The least blend is found to one per cent. Below the smallest, blending changes nothing that the tolerance sees.
    private const double Precision = 1.01, Smallest = 1e-13;

    private readonly EntropyProblem _problem = solver.Problem;
    private readonly double[] _equilibrium = new double[solver.Problem.Count], _blended = new double[solver.Problem.Count];

    private static ReadOnlySpan<double> LooserTolerances => [1e-8, 1e-6];

    /// <summary>Leaves a solution in the problem, and returns its blend. That is 0 if the moments as given were nearly met instead.</summary>
    public double Solve(ScaledCell cell, double tolerance, ReadOnlySpan<double> prior)
    {
        bool keepsInvariants = maxwellian.Match(cell.Bulk);
        maxwellian.GetMoments(_problem.Basis.Layout, 1, _equilibrium);
        cell.ToScaledAxes(_equilibrium);

        // Every blend has the cell's own momentum and energy. If the grid cannot hold those, none is worth trying.
        double low = keepsInvariants ? Smallest : 1, high = 1, error = 1;
        while (high > Precision * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high, error) = TrySolve(cell, middle, tolerance, prior) ? (low, middle, _problem.Meter.Error(cell.Target)) : (middle, high, error);
        }

        // A gas colder than the grid resolves is on the edge of the possible, and so is its equilibrium: blending cannot help it.
        foreach (double looser in LooserTolerances)
        {
            if (looser > tolerance && looser < error && TrySolve(cell, 0, looser, prior))
            {
                return 0;
            }
        }

        // A rescue depends on nothing before it, so repeating one that succeeded succeeds.
        if (high < 1 && TrySolve(cell, high, tolerance, prior))
        {
            return high;
        }

        maxwellian.Fill(1, _problem.Values);
        _problem.IsNodal = true;
        _problem.AuditValues();
        return 1;
    }

    private bool TrySolve(ScaledCell cell, double blend, double tolerance, ReadOnlySpan<double> prior)
    {
        Fields.Scale(cell.Target, 1 - blend, _blended);
        ShortVector.AddScaled(blend, _equilibrium, _blended);
        _problem.Pose(_blended, new Frame(_problem.Grid, new Bulk(_blended)));
        penalty.Apply(0, prior);
        return solver.Rescue(tolerance);
    }
}
