using CommunityToolkit.HighPerformance;

namespace Kinetic.Solvers;

/// <summary>A quantity that a cell's gas carries, such as its rotational energy, and where its fluxes go.</summary>
/// <param name="moments">Its moments to order 1 in each piece: <see cref="VelocityPieces.CarriedCount"/> values.</param>
/// <param name="positive">Receives as many for each direction or normal.</param>
/// <param name="negative">Receives as many again.</param>
public readonly ref struct Carried(ReadOnlySpan<double> moments, Span<double> positive, Span<double> negative)
{
    internal ReadOnlySpan<double> Moments { get; } = moments;

    internal Span<double> Positive { get; } = positive;

    internal Span<double> Negative { get; } = negative;
}

/// <summary><see cref="Carried"/> for a batch, with a row for each cell.</summary>
/// <param name="moments">As for <see cref="Carried"/>.</param>
/// <param name="positive">As for <see cref="Carried"/>.</param>
/// <param name="negative">As for <see cref="Carried"/>.</param>
public readonly ref struct CarriedRows(ReadOnlySpan2D<double> moments, Span2D<double> positive, Span2D<double> negative)
{
    internal ReadOnlySpan2D<double> Moments { get; } = moments;

    internal Span2D<double> Positive { get; } = positive;

    internal Span2D<double> Negative { get; } = negative;
}
