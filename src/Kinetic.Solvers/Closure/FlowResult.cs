namespace Kinetic.Solvers;

/// <summary>The outcome of <see cref="FlowClosure.Solve"/> for one cell.</summary>
public readonly record struct FlowResult
{
    internal FlowResult(ClosureStatus status, bool swept, double distance)
    {
        Status = status;
        Swept = swept;
        Distance = distance;
    }

    /// <summary>What the closure is, as for a <see cref="ClosureSolver"/> at λ = 0.</summary>
    public ClosureStatus Status { get; }

    /// <summary>Whether the solve passed over the grid.</summary>
    public bool Swept { get; }

    /// <summary>
    /// How far the f behind the fluxes is from the exact closure, as <see cref="FlowClosure.Tolerance"/> measures and
    /// bounds it. It is 0 where the cell was solved exactly.
    /// </summary>
    public double Distance { get; }
}
