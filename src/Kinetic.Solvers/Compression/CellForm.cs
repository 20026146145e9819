namespace Kinetic.Solvers;

/// <summary>
/// How a <see cref="CompressedCell"/> gives f. T is its Tucker tensor, and p a polynomial of the order of the moments.
/// </summary>
public enum CellForm
{
    /// <summary>Values at the kept nodes, and zero elsewhere.</summary>
    Nodes = 0,

    /// <summary>f = T, with orthonormal factors.</summary>
    Tucker = 1,

    /// <summary>f = max(T, 0).</summary>
    ClippedTucker = 2,

    /// <summary>f = max(T, 0)·exp(p).</summary>
    ExponentialTucker = 3,

    /// <summary>f = T + |T|·p, for data with negative values.</summary>
    LinearTucker = 4,
}
