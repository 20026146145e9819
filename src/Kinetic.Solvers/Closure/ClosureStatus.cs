namespace Kinetic.Solvers;

/// <summary>What a closure is. With every status, f and its fluxes are finite and f is non-negative.</summary>
public enum ClosureStatus
{
    /// <summary>The moments, λ and any threshold that was set were all met as given.</summary>
    Converged,

    /// <summary>
    /// Every moment is zero, or the density is below 1e-290, or its mean over the grid's volume is below 1e-303. f = 0.
    /// </summary>
    Empty,

    /// <summary>
    /// The density is negative, or the temperature is by more than single-precision rounding explains, or the weight or
    /// prior is. Or a value is not finite, or the results would not be. f = 0.
    /// </summary>
    Invalid,

    /// <summary>
    /// No non-negative f on the grid has these moments. f is the closure, at λ = 0, of the least blend of them toward
    /// equilibrium: see <see cref="ClosureResult.Blend"/>. Density is kept, and so are momentum and energy if the grid
    /// can hold them. Moments along an axis of one node that contradict that node are ignored, and give this status
    /// too.
    /// </summary>
    Blended,

    /// <summary>
    /// The moments are met, but λ was out of numerical reach: see <see cref="ClosureResult.Lambda"/>.
    /// </summary>
    LambdaLowered,

    /// <summary>
    /// The moments and λ are met, but the nodes above the threshold that was set could not hold them: see
    /// <see cref="ClosureResult.Threshold"/>.
    /// </summary>
    ThresholdLowered,

    /// <summary>
    /// The moments are at the very edge of what the grid can hold, as for a beam much narrower than the nodes' spacing.
    /// Or round-off puts the tolerance out of reach. f is their closure to a <see cref="ClosureResult.MomentError"/> of
    /// at most 1e-6, with the exact density, at the λ in <see cref="ClosureResult.Lambda"/>.
    /// </summary>
    Inexact,

    /// <summary>
    /// The solve reached <see cref="ClosureOptions.MaxSteps"/> before it met the moments, or a threshold that was set.
    /// f is the best that it had found, and the result has its
    /// blend, λ and threshold. Density is kept, and so are momentum and energy if the grid can hold them.
    /// </summary>
    StepLimit,

    /// <summary>
    /// Only after a force: it has moved gas up to an end of the grid, where no node can hold it. The mass is kept. Widen the grid.
    /// </summary>
    Pressed,
}
