using System.Runtime.InteropServices;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>The start of a state that holds a table.</summary>
internal struct TableHeader
{
    public const int Length = 8;

    /// <summary>A whole number by which a closure knows its own table. It is 0 if there is no table.</summary>
    public double Seal;

    /// <summary>The variables of the multipliers.</summary>
    public Frame Frame;

    /// <summary>The largest decrement that the table serves.</summary>
    public float Limit;

    /// <summary>How far short of the full lead the next table is put, in ranges.</summary>
    public float Holdback;
}

/// <summary>
/// A view of what the caller keeps for a cell. It holds either a table, or the past of exact
/// solves. All zeros is the second, with no past.
/// </summary>
/// <remarks>Two finite floats always make a finite double, so any copy keeps a state's bits.</remarks>
internal readonly ref struct FlowState(Span<double> values, int count)
{
    private const int WarmStart = 2;

    public Span<double> Values { get; } = values;

    public ref TableHeader Header => ref MemoryMarshal.Cast<double, TableHeader>(Values)[0];

    /// <summary>With a table: the coefficients of its p.</summary>
    public Span<double> Multipliers => Values.Slice(TableHeader.Length, count);

    /// <summary>With a table: the rest of it.</summary>
    public Span<double> Body => Values[(TableHeader.Length + count)..];

    /// <summary>With no table: how many solves to wait before trying for one.</summary>
    public ref double Wait => ref Values[1];

    /// <summary>With no table: the warm start.</summary>
    public WarmState Warm => new(Values.Slice(WarmStart, WarmState.Length(count)), count);

    /// <summary>The length of a state whose table has a body of some length.</summary>
    public static int LengthFor(int count, int body) =>
        Math.Max(TableHeader.Length + count + body, WarmStart + WarmState.Length(count));

    /// <summary>Leaves no table, no wait and no past.</summary>
    public void Forget() => Values[..(WarmStart + 1)].Clear();
}
