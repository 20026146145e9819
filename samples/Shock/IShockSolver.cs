using Kinetic.Solvers;

namespace Shock;

/// <summary>
/// First-order upwind transport, then BGK relaxation. The two solvers differ only in what a cell keeps.
/// </summary>
internal interface IShockSolver
{
    /// <summary>The numbers that a cell keeps from step to step.</summary>
    int ValuesPerCell { get; }

    void Step();

    GasState GasIn(int cell);
}
