namespace Kinetic.Solvers.Entropy;

/// <summary>When a run of Newton's method gives up.</summary>
/// <param name="Steps">The most steps.</param>
/// <param name="Halvings">
/// The most halvings of all its steps together. Many mean that it crawls, and the rescue is cheaper.
/// </param>
internal readonly record struct NewtonBudget(int Steps, double Halvings = double.PositiveInfinity);
