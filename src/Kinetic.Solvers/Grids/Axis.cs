namespace Kinetic.Solvers;

/// <summary>A direction in velocity space.</summary>
public enum Axis
{
    /// <summary>vx, the index that runs fastest in a span of node values.</summary>
    X,

    /// <summary>vy.</summary>
    Y,

    /// <summary>vz, the index that runs slowest.</summary>
    Z,
}
