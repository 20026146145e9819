namespace Kinetic.Solvers;

/// <summary>What collisions relax a gas toward, in df/dt = ν·(target − f).</summary>
public enum CollisionModel
{
    /// <summary>The Maxwellian. The Prandtl number is 1, and ν = p/μ.</summary>
    Bgk,

    /// <summary>Holway's ellipsoidal model: a Gaussian with 1 − 1/Pr of the cell's stress. ν = Pr·p/μ.</summary>
    EsBgk,

    /// <summary>
    /// Shakhov's model: the Maxwellian times a cubic, with 1 − Pr of the cell's heat flux. ν = p/μ. Its tails can be
    /// negative.
    /// </summary>
    Shakhov,

    /// <summary>
    /// The same, but the target's heat flux is at most ⅔·p·√T. That changes only the front of a strong shock, where the
    /// negative tails would give pieces moments that no gas has.
    /// </summary>
    CappedShakhov,
}
