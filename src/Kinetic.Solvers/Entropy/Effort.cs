namespace Kinetic.Solvers.Entropy;

/// <summary>The work of one solve, which all its stages share.</summary>
internal sealed class Effort
{
    /// <summary>Newton and interior-point steps, on coarser grids too.</summary>
    public int Steps { get; private set; }

    public void Begin() => Steps = 0;

    public void TakeStep() => Steps++;
}
