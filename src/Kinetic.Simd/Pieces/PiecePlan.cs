namespace Kinetic.Simd.Pieces;

/// <summary>What all the pieces of one closure have in common. Immutable.</summary>
/// <remarks>
/// The marginal of f on the <see cref="Axes"/> is closed by maximum entropy, as f₀ = exp(p). Along the other axes f is
/// known only by its moments, each of which has the density f₀ times a polynomial.
/// </remarks>
internal sealed class PiecePlan
{
    /// <param name="order">That of the moments.</param>
    /// <param name="axes">Those that have entropy, in rising order.</param>
    /// <param name="mostNodes">The most nodes that any piece has along each of them.</param>
    /// <param name="units">A speed for each of the three axes that is about the grid's fastest.</param>
    /// <param name="weightPerSpeed">For each of the three, the weight of a node that stands for a unit of velocity.</param>
    public PiecePlan(int order, int[] axes, int[] mostNodes, double[] units, double[] weightPerSpeed)
    {
        WeightPerSpeed = weightPerSpeed;
        Order = order;
        Axes = axes;
        MostNodes = mostNodes;
        Units = units;
        Unknowns = new Monomials(axes, order);
        Next = new Monomials([0, 1, 2], order + 1);
        StateLength = axes.Length + Unknowns.Count;
    }

    public int Order { get; }

    public int[] Axes { get; }

    public int[] MostNodes { get; }

    public double[] Units { get; }

    public double[] WeightPerSpeed { get; }

    /// <summary>The terms of p.</summary>
    public Monomials Unknowns { get; }

    /// <summary>The moments of all three axes, to the next order.</summary>
    public Monomials Next { get; }

    /// <summary>The doubles of a piece's state, of two floats each: its frame, its multipliers and their last change.</summary>
    public int StateLength { get; }
}
