namespace Kinetic.Solvers;

/// <summary>What a closure is. With every status, f and its fluxes are finite and f is non-negative.</summary>
public enum ClosureStatus
{
    /// <summary>The moments, λ and any threshold that was set were all met as given.</summary>
    Converged,

    /// <summary>Every moment is zero, or the density is below 1e-290. f = 0.</summary>
    Empty,

    /// <summary>The density or temperature is negative, or a value is not finite, or the weight or prior is negative. f = 0.</summary>
    Invalid,

    /// <summary>
    /// No non-negative f on the grid has these moments. f is the closure, at λ = 0, of the least blend of them toward equilibrium:
    /// see <see cref="ClosureResult.Blend"/>. Density is kept, and so are momentum and energy if the grid can hold them.
    /// Moments along an axis of one node that contradict that node are ignored, and give this status too.
    /// </summary>
    Blended,

    /// <summary>The moments are met, but λ was out of numerical reach: see <see cref="ClosureResult.Lambda"/>.</summary>
    LambdaLowered,

    /// <summary>The moments and λ are met, but the nodes above the threshold that was set could not hold them: see <see cref="ClosureResult.Threshold"/>.</summary>
    ThresholdLowered,

    /// <summary>
    /// The moments are at the very edge of what the grid can hold, as for a beam much narrower than the nodes' spacing. f is their
    /// closure at λ = 0 to a <see cref="ClosureResult.MomentError"/> of at most 1e-6, which is nearer than any blend came.
    /// </summary>
    Inexact,
}
