using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Entropy;

/// <summary>What <see cref="DualNewton"/> minimises: a convex function mass(y) − y·M, and when to stop.</summary>
internal interface IDual
{
    /// <summary>M.</summary>
    ReadOnlySpan<double> Target { get; }

    Unknowns Unknowns { get; }

    /// <summary>Sweeps at some multipliers, and writes the moments there.</summary>
    DualPoint Evaluate(ReadOnlySpan<double> multipliers, Span<double> moments);

    /// <summary>Whether some multipliers will do, judged before their Hessian is factorised.</summary>
    bool IsSolved(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> gradient);

    /// <summary>Whether to stop, judged from the next step. It may take that step itself.</summary>
    Verdict Judge(Span<double> multipliers, in NewtonStep step);
}

internal enum Verdict
{
    Continue,
    Solved,
    Stalled,

    /// <summary>The free multipliers are at their optimum, and the moments of the fixed ones are missed.</summary>
    TooFewUnknowns,
}

/// <summary>The dual at some multipliers.</summary>
/// <param name="Mass">Its value plus y·M.</param>
/// <param name="Hessian">The table of moments that is its Hessian.</param>
/// <param name="Noise">The relative error of the mass, which a line search must allow.</param>
internal readonly record struct DualPoint(double Mass, ProductBasis Hessian, double Noise)
{
    public const double RoundOff = 1e-13;
}

/// <summary>A Newton step δp = H⁻¹·(M − moments).</summary>
internal readonly ref struct NewtonStep(ReadOnlySpan<double> change, double decrement, CholeskyFactor factor)
{
    /// <summary>The coefficients of δp.</summary>
    public ReadOnlySpan<double> Change { get; } = change;

    /// <summary>Σ Δv·f·δp².</summary>
    public double Decrement { get; } = decrement;

    public CholeskyFactor Factor { get; } = factor;
}
