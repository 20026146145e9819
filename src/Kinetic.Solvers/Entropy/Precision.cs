namespace Kinetic.Solvers.Entropy;

/// <summary>The digits that a sweep's table needs.</summary>
internal enum Precision
{
    Double,

    /// <summary>About seven will do. A sweep that has no faster way gives them all.</summary>
    Single,
}
