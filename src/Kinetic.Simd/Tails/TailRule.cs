using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Kinetic.Simd.Tails;

/// <summary>
/// How far f₀·(1 + δp) may be from f₀·exp(δp) at a node, for f₀ = exp(p). A node's <em>share</em> is
/// volume·f₀·|ξ|^(order + 1), which is about its part of the highest flux, and counts as at most 1.
/// </summary>
/// <param name="Order">The degree of p.</param>
/// <param name="LogVolume">ln of the volume that a node stands for.</param>
/// <param name="LogNeglected">ln of the most that share·(exp(δp) − 1 − δp) may be.</param>
/// <param name="MostLoss">The most of −δp, unless the loss is faint.</param>
/// <param name="LogFaint">ln of the share·|δp| below which it is.</param>
internal readonly record struct TailRule(int Order, float LogVolume, float LogNeglected, float MostLoss, float LogFaint)
{
    private const float Ln2 = 0.6931472f;

    /// <summary>ln x to within 0.06, which is ample here: the bits of a float are nearly its logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats RoughLog(Floats x) =>
        (Vector256.ConvertToSingle(x.AsInt32()) * (Ln2 / (1 << 23))) - Vector256.Create(127 * Ln2);

    /// <inheritdoc cref="RoughLog(Floats)"/>
    public static float RoughLog(float x) => RoughLog(Vector256.CreateScalarUnsafe(x)).ToScalar();

    /// <summary>Whether eight nodes pass, given their p, |ξ|² and δp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allows(Floats p, Floats square, Floats change)
    {
        Floats logWeight = RoughLog(square) * (0.5f * (Order + 1));
        Floats logShare = p + Vector256.Create(LogVolume) + logWeight;
        Floats logChange = RoughLog(Vector256.Abs(change));
        Floats logMoved = Vector256.MinNative(logShare, default) + logChange;

        // exp(δp) − 1 − δp is at most δp²·max(exp(δp), 1)/2.
        Floats logNeglected = logMoved + logChange + Vector256.MaxNative(change, default);
        Floats isSmall = Vector256.LessThan(logNeglected, Vector256.Create(LogNeglected + Ln2));
        Floats isKept = Vector256.GreaterThan(change, Vector256.Create(-MostLoss));
        Floats isFaint = Vector256.LessThan(logMoved, Vector256.Create(LogFaint));
        return (isSmall & (isKept | isFaint)).ExtractMostSignificantBits() == byte.MaxValue;
    }
}

/// <summary>A polynomial p in the variables ξ = (v − centre)/scale.</summary>
internal readonly ref struct FramedPolynomial(
    ReadOnlySpan<double> coefficients,
    ReadOnlySpan<double> centre,
    ReadOnlySpan<double> scale
)
{
    public ReadOnlySpan<double> Coefficients { get; } = coefficients;

    public ReadOnlySpan<double> Centre { get; } = centre;

    public ReadOnlySpan<double> Scale { get; } = scale;
}

/// <summary>The powers of a coefficient of δp, and where p has that coefficient.</summary>
internal readonly record struct Term(int A, int B, int C, int Index);

/// <summary>A node, by its velocity, with its p and its ln |ξ|.</summary>
internal readonly record struct TailNode(double X, double Y, double Z, float P, float LogRadius);
