namespace Kinetic.Solvers.Closure.Forces;

/// <summary>How one cell takes its motion.</summary>
/// <param name="Step">That of one sub-step.</param>
/// <param name="Steps">Their number, or 0 if the cell stays as it is.</param>
/// <param name="HasTwoStages">Whether each is Heun's. Otherwise it takes f in the middle of each strip, which needs one solve.</param>
/// <param name="NeedsAllAxes">Whether the motion across a cut depends on an axis that has no entropy.</param>
internal readonly record struct ForcePlan(Motion Step, int Steps, bool HasTwoStages, bool NeedsAllAxes);
