namespace Kinetic.Solvers.Entropy;

/// <summary>A problem's dual, minimised only until the Newton decrement is small.</summary>
internal readonly struct RoughDual(
    EntropyProblem problem,
    SweptMoments table,
    Precision precision,
    double decrement,
    double mostMass
) : IDual
{
    public ReadOnlySpan<double> Target => problem.StandardTarget;

    public Unknowns Unknowns => problem.Unknowns;

    public DualPoint Evaluate(ReadOnlySpan<double> multipliers, Span<double> moments) =>
        problem.Evaluate(multipliers, table, precision, moments);

    public bool IsSolved(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> gradient) => false;

    public Verdict Judge(Span<double> multipliers, in NewtonStep step) =>
        step.Decrement < decrement ? Verdict.Solved
        : table.Mass < mostMass ? Verdict.Continue
        : Verdict.Stalled;
}
