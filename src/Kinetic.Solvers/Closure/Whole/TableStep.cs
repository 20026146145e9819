namespace Kinetic.Solvers.Closure.Whole;

/// <summary>A Newton step from a stored table.</summary>
/// <param name="decrement">Σ Δv·f₀·δp².</param>
/// <param name="isServed">Whether f₀·(1 + δp) will do for the cell.</param>
/// <param name="values">What the table needs to go on from here.</param>
internal readonly ref struct TableStep(double decrement, bool isServed, Span<double> values)
{
    public double Decrement { get; } = decrement;

    public bool IsServed { get; } = isServed;

    public Span<double> Values { get; } = values;
}
