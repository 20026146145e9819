namespace Kinetic.Solvers;

/// <summary>How collisions act over a time z = dt·p/μ.</summary>
public enum CollisionStep
{
    /// <summary>
    /// They act alone, as in a split scheme. The gas keeps exp(−z) of its stress and exp(−Pr·z) of its heat flux.
    /// </summary>
    Exact,

    /// <summary>
    /// The stage of an IMEX scheme: the solution of f = f₀ + dt·ν·(target(f) − f). The gas keeps 1/(1 + z) of its
    /// stress and 1/(1 + Pr·z) of its heat flux.
    /// </summary>
    Implicit,
}
