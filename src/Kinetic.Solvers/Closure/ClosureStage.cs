namespace Kinetic.Solvers;

/// <summary>The furthest stage that a solve needed. Each costs several times the one before.</summary>
public enum ClosureStage
{
    /// <summary>The cell was empty or invalid.</summary>
    None,

    /// <summary>The cell's own past, with a few Newton steps at most.</summary>
    WarmStart,

    /// <summary>Newton's method from the cell's Gaussian.</summary>
    Newton,

    /// <summary>The interior-point method, for cells far from equilibrium.</summary>
    Rescue,

    /// <summary>No stage succeeded, and f is the discrete Maxwellian.</summary>
    Equilibrium,
}
