using System.Runtime.InteropServices;

namespace Kinetic.Solvers;

/// <summary>The outcome of <see cref="FlowClosure.Solve"/> for one cell.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct FlowResult
{
    // The fields are those of kinetic_flow_result, so that a batch writes straight into a C program's array.
    private readonly ClosureStatus _status;
    private readonly int _swept;
    private readonly double _distance;

    internal FlowResult(ClosureStatus status, bool swept, double distance)
    {
        _status = status;
        _swept = swept ? 1 : 0;
        _distance = distance;
    }

    /// <summary>What the closure is, as for a <see cref="ClosureSolver"/> at λ = 0.</summary>
    public ClosureStatus Status => _status;

    /// <summary>Whether the solve passed over the grid. On pieces, that of any gas does.</summary>
    public bool Swept => _swept != 0;

    /// <summary>
    /// How far the f behind the fluxes is from the exact closure, as <see cref="FlowClosure.Tolerance"/> measures and
    /// bounds it. It is 0 where the cell was solved exactly.
    /// </summary>
    public double Distance => _distance;
}
