using System.Diagnostics;
using Shock;

namespace Kinetic.Benchmarks;

/// <summary>The whole time loop of a normal shock, by the moment method and by DVM.</summary>
internal static class ShockCases
{
    public static Contender[] Loop(double mach, int order, int nodes, bool isDrifting)
    {
        NormalShock shock = new(mach, nodes, isDrifting);
        return
        [
            new("", () => Run(new MomentSolver(shock, order))),
            new("", () => Run(new DiscreteVelocitySolver(shock))),
        ];
    }

    /// <summary>Mott-Smith moving across the shock, on a grid that stays, so that it has no symmetry.</summary>
    public static double[] DriftingMoments(VelocityGrid grid, int order)
    {
        static VelocityAxis Moved(VelocityAxis axis, double by) =>
            new([.. axis.Nodes.ToArray().Select(v => v + by)], axis.Weights);

        double[] f = Models.MottSmith(new VelocityGrid(grid.X, Moved(grid.Y, -0.37), Moved(grid.Z, 0.22)));
        return Moments.Of(grid, f, order);
    }

    /// <summary>Where the moment solver's time goes.</summary>
    public static string Profile(double mach, int order, int nodes, bool isDrifting)
    {
        NormalShock shock = new(mach, nodes, isDrifting);
        Run(new MomentSolver(shock, order));
        MomentSolver solver = new(shock, order);
        solver.Closure.IsProfiling = true;
        long start = Stopwatch.GetTimestamp();
        Run(solver);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        (ProfileEntry solves, ProfileEntry sweeps, ProfileEntry factorisations, ProfileEntry rescues) = solver
            .Closure
            .Profile;

        string Share(ProfileEntry entry) => $"{(double)entry.Count / solves.Count:0.00}, {entry.Seconds / seconds:0%}";
        double rest = solves.Seconds - sweeps.Seconds - factorisations.Seconds;
        return $"| Mach {mach}, order {order}{(isDrifting ? "" : ", no drift")} | {Comparison.Duration(seconds / solves.Count)} | {Share(sweeps)} | {Share(factorisations)} "
            + $"| {rest / seconds:0%} | {1 - (solves.Seconds / seconds):0%} | {rescues.Count} |";
    }

    private static void Run(IShockSolver solver)
    {
        for (int step = 0; step < NormalShock.Steps; step++)
        {
            solver.Step();
        }

        if (solver is MomentSolver { Failures: > 0 } failed)
        {
            throw new ArithmeticException($"{failed.Failures} timed solves did not converge.");
        }
    }
}
