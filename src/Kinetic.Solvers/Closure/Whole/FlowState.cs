using System.Runtime.InteropServices;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>The start of a state that holds a linearisation.</summary>
internal struct LinearisationHeader
{
    public const int Length = 8;

    /// <summary>A whole number by which a closure knows its own linearisation. It is 0 if there is no linearisation.</summary>
    public double Checksum;

    /// <summary>The variables of the multipliers.</summary>
    public Frame Frame;

    /// <summary>The largest decrement that the linearisation accepts.</summary>
    public float Limit;

    /// <summary>How far short of the full extrapolation the next linearisation is put, in ranges.</summary>
    public float Damping;
}

/// <summary>
/// A view of what the caller keeps for a cell. It holds either a linearisation, or the past of exact
/// solves. All zeros is the second, with no past.
/// </summary>
/// <remarks>Two finite floats always make a finite double, so any copy keeps a state's bits.</remarks>
internal readonly ref struct FlowState(Span<double> values, int count)
{
    private const int WarmStart = 2;

    public Span<double> Values { get; } = values;

    public ref LinearisationHeader Header => ref MemoryMarshal.Cast<double, LinearisationHeader>(Values)[0];

    /// <summary>With a linearisation: the coefficients of its p.</summary>
    public Span<double> Multipliers => Values.Slice(LinearisationHeader.Length, count);

    /// <summary>With a linearisation: the rest of it.</summary>
    public Span<double> Body => Values[(LinearisationHeader.Length + count)..];

    /// <summary>With no linearisation: how many solves to wait before trying for one.</summary>
    public ref double Wait => ref Values[1];

    /// <summary>With no linearisation: the warm start.</summary>
    public WarmState Warm => new(Values.Slice(WarmStart, WarmState.Length(count)), count);

    /// <summary>The length of a state whose linearisation has a body of some length.</summary>
    public static int LengthFor(int count, int body) =>
        Math.Max(LinearisationHeader.Length + count + body, WarmStart + WarmState.Length(count));

    /// <summary>Leaves no linearisation, no wait and no past.</summary>
    public void Forget() => Values[..(WarmStart + 1)].Clear();
}
