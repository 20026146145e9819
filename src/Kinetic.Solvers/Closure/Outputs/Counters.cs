using System.Diagnostics.Metrics;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Outputs;

/// <summary>
/// The profile of every solver in the process, for <c>dotnet-counters</c> and other listeners. Unheard, it costs one
/// test a solve.
/// </summary>
internal static class Counters
{
    private static readonly Meter Meter = new("Kinetic.Solvers");
    private static readonly Pair Solves = new("solves");
    private static readonly Pair Sweeps = new("sweeps");
    private static readonly Pair Factorisations = new("factorisations");
    private static readonly Pair Rescues = new("rescues");
    private static readonly Counter<long> Unconverged = Meter.CreateCounter<long>(
        "kinetic.closure.unconverged",
        description: "Cells that were neither converged nor empty."
    );

    public static bool AreHeard => Solves.Count.Enabled;

    /// <summary>Counts the work of one solve, and returns it.</summary>
    public static ClosureProfile Add(Profiler profiler, ClosureStatus status) => Add(profiler, CountOf(status));

    /// <summary>1 for a cell that is neither converged nor empty.</summary>
    public static int CountOf(ClosureStatus status) => status is ClosureStatus.Converged or ClosureStatus.Empty ? 0 : 1;

    /// <summary>The same for the solves of several cells.</summary>
    public static ClosureProfile Add(Profiler profiler, int unconverged)
    {
        ClosureProfile profile = ClosureProfile.Of(profiler);
        Solves.Add(profile.Solves);
        Sweeps.Add(profile.Sweeps);
        Factorisations.Add(profile.Factorisations);
        Rescues.Add(profile.Rescues);
        Unconverged.Add(unconverged);
        return profile;
    }

    private sealed class Pair(string work)
    {
        private readonly Counter<double> _time = Meter.CreateCounter<double>(
            $"kinetic.closure.{work}.time",
            "s",
            $"The time in {work}."
        );

        public Counter<long> Count { get; } =
            Meter.CreateCounter<long>($"kinetic.closure.{work}", description: $"The number of {work}.");

        public void Add(ProfileEntry entry)
        {
            Count.Add(entry.Count);
            _time.Add(entry.Seconds);
        }
    }
}
