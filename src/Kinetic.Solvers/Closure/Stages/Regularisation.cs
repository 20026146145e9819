namespace Kinetic.Solvers.Closure.Stages;

/// <summary>What a solve gave up, which is where the cell's next solve starts.</summary>
/// <param name="Blend">The share of equilibrium in the moments.</param>
/// <param name="Decades">How many powers of ten λ was lowered by; +∞ if to 0.</param>
/// <param name="Age">The solves since the λ that was asked for was last tried.</param>
internal readonly record struct Regularisation(double Blend = 0, double Decades = 0, double Age = 0)
{
    public bool IsNone => Blend == 0 && Decades == 0;

    public double Lower(double lambda) => Decades == 0 ? lambda : lambda * Math.Pow(10, -Decades);
}
