namespace Kinetic.Solvers.Closure.Outputs;

/// <summary>A solver that can add up its work.</summary>
internal interface IProfiled
{
    bool IsProfiling { get; set; }

    ClosureProfile Profile { get; set; }
}

/// <summary>The solvers of a batch, profiled as one.</summary>
internal static class TeamProfile
{
    public static void Switch(IProfiled[] solvers, bool isOn)
    {
        foreach (IProfiled solver in solvers)
        {
            solver.IsProfiling = isOn;
        }
    }

    public static ClosureProfile Total(IProfiled[] solvers)
    {
        ClosureProfile total = default;
        foreach (IProfiled solver in solvers)
        {
            total = total.Plus(solver.Profile);
        }

        return total;
    }

    public static void SetTotal(IProfiled[] solvers, ClosureProfile total)
    {
        for (int i = 0; i < solvers.Length; i++)
        {
            solvers[i].Profile = i == 0 ? total : default;
        }
    }
}
