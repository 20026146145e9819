namespace Kinetic.Benchmarks;

/// <summary>
/// Seeded, feasible cells at any drift, order, tolerance and λ, each solved cold and then warm from a past of its own.
/// Every status is held against the measured moments, and the two f against each other.
/// </summary>
internal static class DriftingCells
{
    /// <summary>The cold status, and what was false about either solve, or null.</summary>
    public static (ClosureStatus Status, string? Fault) Check(int seed)
    {
        Random random = new(seed);
        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        int order = random.Next(2, 9);
        int axes = order > 6 && random.Next(4) > 0 ? random.Next(1, 3) : random.Next(1, 4);
        double[] drift =
        [
            .. Enumerable.Range(0, 3).Select(axis => axis < axes && random.Next(2) == 0 ? Between(0.3, 1000) : 0),
        ];
        VelocityAxis Along(int axis) =>
            axis < axes
                ? VelocityAxis.Uniform(random.Next(12, axes == 3 ? 17 : 33), drift[axis] - 6, drift[axis] + 6)
                : VelocityAxis.Point;
        VelocityGrid grid = new(Along(0), Along(1), Along(2));
        ClosureOptions options = new()
        {
            Tolerance = random.Next(2) == 0 ? 1e-10 : Between(1e-13, 1e-6),
            Lambda = random.Next(3) == 0 ? Between(1e-10, 1e-4) : 0,
        };
        double[] gap = [.. Enumerable.Range(0, 3).Select(axis => axis < axes ? 2 * (random.NextDouble() - 0.5) : 0)];
        double share = Between(0.03, 1);
        double temperature = Between(0.6, 1.4);

        // Two beams, which merge as the parting falls.
        double[] MomentsAt(double parting)
        {
            double[] Factor(int axis, double side, double t) =>
                [
                    .. grid[(Axis)axis]
                        .Nodes.ToArray()
                        .Select(v => Math.Exp(-Math.Pow(v - drift[axis] - (side * parting * gap[axis]), 2) / (2 * t))),
                ];
            IEnumerable<double> Beam(double side, double t) =>
                from xs in (double[][])[Factor(0, side, t)]
                from z in Factor(2, side, t)
                from y in Factor(1, side, t)
                from x in xs
                select x * y * z;
            return Moments.Of(grid, [.. Beam(1, 1).Zip(Beam(-1, temperature), (a, b) => a + (share * b))], order);
        }

        double parting = 1.5 * random.NextDouble();
        double[] moments = MomentsAt(parting);
        ClosureSolver solver = new(grid, order);
        double[] state = new double[solver.StateLength];
        double stride = Between(1e-4, 0.2);
        for (int back = 3; back > 0; back--)
        {
            solver.Solve(MomentsAt(parting + (back * stride)), options, state);
        }

        (ClosureResult warm, double[] warmF) = Solve(solver, moments, options, state);
        (ClosureResult cold, double[] coldF) = Solve(solver, moments, options, default);
        double distance = warmF.Zip(coldF, (a, b) => Math.Abs(a - b)).Sum() / coldF.Sum();
        bool isSameProblem = warm.Lambda == cold.Lambda && warm.Threshold == cold.Threshold;
        string? fault = FaultOf(solver, cold, coldF, moments, options)
            ?? FaultOf(solver, warm, warmF, moments, options)
            ?? (
                isSameProblem && distance > 1e-6 + (1e4 * options.Tolerance)
                    ? $"warm and cold differ by {distance:0.0e0}"
                    : null
            );
        return (
            cold.Status,
            fault is null
                ? null
                : $"Seed {seed}, order {order} on {grid} about ({drift[0]:0}, {drift[1]:0}, {drift[2]:0}), tolerance {options.Tolerance:0e0}, λ {options.Lambda:0e0}: {fault}."
        );
    }

    private static (ClosureResult Result, double[] F) Solve(
        ClosureSolver solver,
        double[] moments,
        ClosureOptions options,
        Span<double> state
    )
    {
        double[] f = new double[solver.Grid.Count];
        ClosureResult result = solver.Solve(moments, options, state);
        solver.GetDistribution(f);
        return (result, f);
    }

    private static string? FaultOf(
        ClosureSolver solver,
        ClosureResult result,
        double[] f,
        double[] moments,
        ClosureOptions options
    )
    {
        const double RoundOff = 1e-14;
        double error = new MomentCalculator(solver.Grid, solver.Order).MomentError(f, moments);
        bool isTrue = result.Status switch
        {
            ClosureStatus.Converged => error <= options.Tolerance + RoundOff && result.Lambda == options.Lambda,
            ClosureStatus.LambdaLowered => error <= options.Tolerance + RoundOff && result.Lambda < options.Lambda,
            ClosureStatus.Inexact => error <= 1e-6 && error > options.Tolerance - RoundOff,
            _ => false,
        };
        return isTrue && error <= result.MomentError + RoundOff
            ? null
            : $"{result.Status} after {result.Iterations} steps claims {result.MomentError:0.0e0} and has {error:0.0e0}";
    }
}
