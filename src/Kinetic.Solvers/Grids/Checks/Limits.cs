namespace Kinetic.Solvers.Grids.Checks;

/// <summary>The numbers that several solvers share.</summary>
internal static class Limits
{
    /// <summary>The relative error of a sum of doubles, with a few roundings in each term.</summary>
    public const double RoundOff = 1e-15;

    /// <summary>Values between these leave room for weights and powers of velocity, with no underflow or overflow.</summary>
    public const double Tiny = 1e-280;
    public const double Huge = 1e280;

    /// <summary>An error that can still be told from round-off, in a sum over millions of nodes.</summary>
    public const double LeastTolerance = 1e-12;

    /// <summary>The relative L2 error of a compressed cell, unless another is asked for.</summary>
    public const double UsualTolerance = 1e-2;

    /// <summary>The moment error of an f that is found from moments, likewise.</summary>
    public const double UsualMomentError = 1e-10;

    /// <summary>The paper's ε.</summary>
    public const double UsualThreshold = 1e-7;
}
