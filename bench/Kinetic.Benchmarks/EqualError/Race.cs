using Flows;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>One solver's run of a flow.</summary>
/// <param name="Label">The solver and its nodes.</param>
/// <param name="Error">From the converged DVM.</param>
/// <param name="Seconds">For a cell and a step.</param>
/// <param name="Bytes">What a cell keeps, a closure's state included.</param>
internal sealed record Entry(string Label, Distance Error, double Seconds, int Bytes);

/// <summary>A flow by every solver, on one mesh and with one time step.</summary>
/// <param name="Name">The flow's.</param>
/// <param name="Ours">On the advised pieces.</param>
/// <param name="Dvm">On its rival's grids, from coarse to fine.</param>
internal sealed record Race(string Name, Entry Ours, Entry[] Dvm)
{
    private const int Rounds = 3;

    // A run this long averages over the machine's noise by itself.
    private const double LongSeconds = 0.5;

    public static Race Of(Rival rival)
    {
        IEnumerable<Flow> rivals = rival.Sizes.Append(rival.Converged).Select(n => rival.Flow.On(rival.GridOf(n)));
        Flow ours = rival.Flow with { SharedSteps = rivals.Append(rival.Flow).Max(flow => flow.Steps) };
        Run truth = Run.Of(rival.NewDvm(rival.Converged, ours));
        Func<Solver>[] solvers =
        [
            () => new MomentSolver(ours),
            .. rival.Sizes.Select(n => (Func<Solver>)(() => rival.NewDvm(n, ours))),
        ];

        // They take turns, so that a busy machine slows all alike, and each counts its best time.
        Entry[] best = Array.ConvertAll(solvers, make => Enter(make(), truth));
        double solves = (double)ours.Steps * truth.Solver.Mesh.Count;
        for (int round = 1; round < Rounds; round++)
        {
            for (int i = 0; i < solvers.Length; i++)
            {
                Entry again = best[i].Seconds * solves < LongSeconds ? Enter(solvers[i](), truth) : best[i];
                best[i] = again.Seconds < best[i].Seconds ? again : best[i];
            }
        }

        return new(rival.Name, best[0], best[1..]);
    }

    /// <summary>Our time and DVM's for a cell and step, over the first steps on a mesh that is far too large for the cache.</summary>
    public static (double Ours, double Dvm) OnLargeMesh(Rival rival, int size)
    {
        const int Steps = 12;
        Flow flow = rival.Flow with { Side = 32 };
        flow = flow with { EndTime = Steps * flow.LongestStep, SharedSteps = Steps };
        static double Time(Solver solver) => Run.Of(solver).Seconds / Steps / solver.Mesh.Count;
        return (Time(new MomentSolver(flow)), Time(rival.NewDvm(size, flow)));
    }

    /// <summary>
    /// The place of the coarsest DVM within an error in temperature, or −1. Its error swings with its nodes, so the next
    /// two must be within it too.
    /// </summary>
    public int DvmWithin(double error) =>
        Enumerable
            .Range(0, Dvm.Length)
            .FirstOrDefault(i => Dvm.Skip(i).Take(3).All(entry => entry.Error.Temperature <= error), -1);

    private static Entry Enter(Solver solver, Run truth)
    {
        Run run = Run.Of(solver);
        Flow flow = solver.Flow;
        string label = solver is MomentSolver moments ? $"{flow.Pieces}, order {moments.Order}" : $"{flow.Grid}";
        return new(
            label,
            run.DistanceFrom(truth),
            run.Seconds / flow.Steps / solver.Mesh.Count,
            sizeof(double) * solver.ValuesPerCell
        );
    }
}
