using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers;

/// <summary>Where the time of some solves went. The other three entries are parts of <see cref="Solves"/>.</summary>
/// <param name="Solves">Calls of <see cref="ClosureSolver.Solve"/> or <see cref="FlowClosure.Solve"/>.</param>
/// <param name="Sweeps">Passes over the grid or a coarser one, those of rescues included.</param>
/// <param name="Factorisations">Hessians gathered and factorised, those of rescues included.</param>
/// <param name="Rescues">Runs of the interior-point method.</param>
public readonly record struct ClosureProfile(
    ProfileEntry Solves,
    ProfileEntry Sweeps,
    ProfileEntry Factorisations,
    ProfileEntry Rescues
)
{
    internal static ClosureProfile Of(Profiler profiler)
    {
        ProfileEntry Entry(Work work) => new(profiler.Count(work), profiler.Seconds(work));

        return new(Entry(Work.Solve), Entry(Work.Sweep), Entry(Work.Factorisation), Entry(Work.Rescue));
    }

    internal ClosureProfile Plus(in ClosureProfile other) =>
        new(
            Solves.Plus(other.Solves),
            Sweeps.Plus(other.Sweeps),
            Factorisations.Plus(other.Factorisations),
            Rescues.Plus(other.Rescues)
        );
}

/// <summary>One kind of work in a <see cref="ClosureProfile"/>.</summary>
/// <param name="Count">How often it was done.</param>
/// <param name="Seconds">The time that it took, added over the threads.</param>
public readonly record struct ProfileEntry(long Count, double Seconds)
{
    internal ProfileEntry Plus(ProfileEntry other) => new(Count + other.Count, Seconds + other.Seconds);
}
