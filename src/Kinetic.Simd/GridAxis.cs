namespace Kinetic.Simd;

/// <summary>One direction of a tensor grid, for <see cref="GridKernels"/>.</summary>
/// <param name="Nodes">The coordinates, in any order.</param>
/// <param name="Weights">The quadrature weight of each node.</param>
public readonly record struct GridAxis(ReadOnlyMemory<double> Nodes, ReadOnlyMemory<double> Weights);
