using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Native.Backends;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>
/// A kind of table that a state keeps of some f₀. One Newton step from it gives the δp for which f₀·(1 + δp) has a
/// cell's moments, and then that f's fluxes, with no pass over the grid.
/// </summary>
internal abstract class CellTable
{
    /// <summary>A table that serves less than this is slower than solving exactly.</summary>
    protected const double LeastLimit = 1e-11;

    // A pivot of the Hessian is about the mass that keeps f off the edge of what the grid can hold. A decrement well
    // below it cannot reach that edge, so an infeasible cell is never served.
    private const double PivotShare = 0.01;

    /// <param name="problem">The problem whose tables these are.</param>
    /// <param name="tolerance">The largest decrement that any serves.</param>
    /// <param name="settings">Whatever else the layout depends on.</param>
    protected CellTable(EntropyProblem problem, double tolerance, ReadOnlySpan<double> settings)
    {
        Tolerance = tolerance;
        XxHash3 hash = new();
        hash.Append(MemoryMarshal.AsBytes<double>([problem.Count, tolerance, .. settings]));
        for (int axis = 0; axis < 3; axis++)
        {
            VelocityAxis line = problem.Grid[axis];
            hash.Append(MemoryMarshal.AsBytes<double>([line.Count, .. line.Nodes, .. line.Weights]));
        }

        Signature = hash.GetCurrentHashAsUInt64();
    }

    public double Tolerance { get; }

    /// <summary>The length of a state. It does not depend on the tolerance, so a run may change that.</summary>
    public abstract int StateLength { get; }

    /// <summary>A hash of the grid and the settings.</summary>
    protected ulong Signature { get; }

    /// <summary>Whether a state holds a table of this closure's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsIn(FlowState state) => state.Header.Seal != 0 && state.Header.Seal == SealOf(state);

    public void Seal(FlowState state) => state.Header.Seal = SealOf(state);

    /// <summary>The largest decrement that a table with some Cholesky factor could serve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Limit(Matrix lower)
    {
        double least = 1;
        for (int i = 0; i < lower.Rows; i++)
        {
            least = double.MinNative(least, lower[i, i]);
        }

        return Math.Min(Tolerance, PivotShare * least * least);
    }

    /// <summary>Writes all but the seal. False if the table is too ill-conditioned to serve.</summary>
    public abstract bool TryWrite(SweptMoments table, ReadOnlySpan<double> multipliers, Matrix lower, FlowState state);

    /// <summary>The step to a cell's moments at unit density on the scaled axes, valid until the next call.</summary>
    public abstract TableStep StepTo(ReadOnlySpan<double> target, FlowState state);

    /// <summary>Writes the coefficients of a step's δp, in the table's frame.</summary>
    /// <returns>The mass of f₀.</returns>
    public abstract double GetChange(in TableStep step, FlowState state, Span<double> change);

    /// <summary>A hash as a whole number that a double holds, and that is not 0.</summary>
    protected static double AsSeal(ulong hash) => (long)(hash >> 12) + 1;

    protected abstract double SealOf(FlowState state);

    /// <summary>The header of a table whose floats put some relative error into a step.</summary>
    protected TableHeader HeaderOf(SweptMoments table, Matrix lower, double rounding)
    {
        double range = Tolerance / rounding;
        double limit = Math.Min(Limit(lower), range * range);
        return new TableHeader { Frame = table.Frame, Limit = MathF.BitDecrement((float)limit) };
    }
}

/// <summary>A Newton step from a stored table.</summary>
/// <param name="decrement">Σ Δv·f₀·δp².</param>
/// <param name="isServed">Whether f₀·(1 + δp) will do for the cell.</param>
/// <param name="values">What the table's kind needs to go on from here.</param>
internal readonly ref struct TableStep(double decrement, bool isServed, Span<double> values)
{
    public double Decrement { get; } = decrement;

    public bool IsServed { get; } = isServed;

    public Span<double> Values { get; } = values;
}
