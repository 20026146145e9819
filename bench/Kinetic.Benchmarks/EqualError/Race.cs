using Flows;

namespace Kinetic.Benchmarks.EqualError;

/// <summary>One solver's run of a flow.</summary>
/// <param name="Label">The solver and its nodes.</param>
/// <param name="Error">The largest in temperature, from the converged DVM.</param>
/// <param name="Seconds">For a cell and a step.</param>
/// <param name="Bytes">What a cell keeps.</param>
/// <param name="Exchanged">The numbers that a cell's neighbours, or a restart, need.</param>
internal sealed record Entry(string Label, double Error, double Seconds, int Bytes, int Exchanged);

/// <summary>A flow by every solver, on one mesh and with one time step.</summary>
/// <param name="Name">The flow's.</param>
/// <param name="Pieces">Its pieces at the advised order, and then at the other of 3 and 4.</param>
/// <param name="Whole">Its even grid at order 4, if it has one.</param>
/// <param name="Dvm">Its rival's grids, from coarse to fine.</param>
internal sealed record Race(string Name, Entry[] Pieces, Entry[] Whole, Entry[] Dvm)
{
    private const int Rounds = 3;

    // A run this long averages over the machine's noise by itself.
    private const double LongSeconds = 4;

    public static Race Of(Rival rival)
    {
        Flow[] rivals = [.. rival.Sizes.Append(rival.Converged).Select(n => rival.Flow.On(rival.GridOf(n)))];
        int steps = rivals.Append(rival.Flow).Append(rival.Flow.Whole).Max(flow => flow.Steps);
        Flow ours = rival.Flow with { SharedSteps = steps };
        Run truth = Run.Of(new DiscreteVelocitySolver(rivals[^1] with { SharedSteps = steps }));
        Func<Solver>[] solvers =
        [
            () => new MomentSolver(ours),
            () => new MomentSolver(ours, order: ours.Order == 3 ? 4 : 3),
            .. ours.EvenGrid is null ? [] : new Func<Solver>[] { () => new MomentSolver(ours.Whole, order: 4) },
            .. rivals[..^1]
                .Select(flow => (Func<Solver>)(() => new DiscreteVelocitySolver(flow with { SharedSteps = steps }))),
        ];

        // They take turns, so that a busy machine slows all alike, and each counts its best time.
        Entry[] best = Array.ConvertAll(solvers, make => Enter(make(), truth));
        double solves = (double)steps * truth.Solver.Mesh.Count;
        for (int round = 1; round < Rounds; round++)
        {
            for (int i = 0; i < solvers.Length; i++)
            {
                Entry again = best[i].Seconds * solves < LongSeconds ? Enter(solvers[i](), truth) : best[i];
                best[i] = again.Seconds < best[i].Seconds ? again : best[i];
            }
        }

        return new(rival.Name, best[..2], best[2..^rival.Sizes.Length], best[^rival.Sizes.Length..]);
    }

    /// <summary>The coarsest DVM within an error. Its error swings with its nodes, so the next two must be within it too.</summary>
    public Entry? DvmWithin(double error) =>
        Dvm.Where((_, i) => Dvm.Skip(i).Take(3).All(entry => entry.Error <= error)).FirstOrDefault();

    private static Entry Enter(Solver solver, Run truth)
    {
        Run run = Run.Of(solver);
        Flow flow = solver.Flow;
        (string label, int exchanged) = solver is MomentSolver { Closure: FlowClosure closure }
            ? ($"{flow.Pieces}, order {closure.Order}", closure.MomentCount)
            : ($"DVM, {flow.Grid}", flow.Grid.Count);
        double seconds = run.Seconds / flow.Steps / solver.Mesh.Count;
        return new(
            label,
            run.DistanceFrom(truth).Temperature,
            seconds,
            sizeof(double) * solver.ValuesPerCell,
            exchanged
        );
    }
}
