namespace Kinetic.Solvers.Closure.Whole;

/// <summary>A Newton step from a stored linearisation.</summary>
/// <param name="decrement">Σ Δv·f₀·δp².</param>
/// <param name="isAccurate">Whether f₀·(1 + δp) will do for the cell.</param>
/// <param name="values">What the linearisation needs to go on from here.</param>
internal readonly ref struct LinearStep(double decrement, bool isAccurate, Span<double> values)
{
    public double Decrement { get; } = decrement;

    public bool IsAccurate { get; } = isAccurate;

    public Span<double> Values { get; } = values;
}
