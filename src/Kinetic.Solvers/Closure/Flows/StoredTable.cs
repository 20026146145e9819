using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>The start of a state that holds a table.</summary>
internal struct TableHeader
{
    /// <summary>A whole number from the rest of the state and the closure that wrote it. It is never 0.</summary>
    public double Checksum;

    public Frame Frame;

    public Tail Tail;

    /// <summary>The largest decrement that the table serves.</summary>
    public double Limit;

    /// <summary>How far short of the full lead the next table is put, in ranges.</summary>
    public double Caution;

    /// <summary>What each half-range's single-precision moments are multiplied by.</summary>
    public PerAxis HalfScale;
}

/// <summary>
/// Where a cell's state keeps its table. The moments that fluxes start from are doubles. What only multiplies δp, which
/// is small, is single precision. Two finite floats always make a finite double, so any copy keeps a state's bits.
/// </summary>
internal sealed unsafe class StoredTable
{
    private const int Register = 8;

    private readonly ulong _seed;

    public StoredTable(VelocityGrid grid, int order, int directions, double tolerance, int factorLength)
    {
        int count = Moments.Count(order);
        Multipliers = sizeof(TableHeader) / sizeof(double);
        Whole = Multipliers + count;
        Halves = Whole + Moments.Count(order + 1);
        Factor = 2 * (Halves + (directions * count));
        WholeTable = Factor + factorLength;
        HalfTables = WholeTable + Moments.Count((2 * order) + 1);
        HalfLength = Moments.Count(2 * order);
        Padding = HalfTables + (directions * HalfLength);

        // Products read a register past a table's end.
        Length = ((Padding + (2 * Register) - 1) & -Register) / 2;

        XxHash64 hash = new();
        hash.Append(MemoryMarshal.AsBytes<double>([order, directions, tolerance, Length]));
        for (int axis = 0; axis < 3; axis++)
        {
            hash.Append(MemoryMarshal.AsBytes<double>([grid[axis].Count, .. grid[axis].Nodes, .. grid[axis].Weights]));
        }

        _seed = hash.GetCurrentHashAsUInt64();
    }

    /// <summary>In doubles: the coefficients of p.</summary>
    public int Multipliers { get; }

    /// <summary>In doubles: the standardised moments to the next order.</summary>
    public int Whole { get; }

    /// <summary>In doubles: each direction's minor half-range flux of the standardised moments.</summary>
    public int Halves { get; }

    /// <summary>In floats: the <see cref="InverseFactor"/>.</summary>
    public int Factor { get; }

    /// <summary>In floats: the moments to twice the order plus one.</summary>
    public int WholeTable { get; }

    /// <summary>In floats: each direction's half-range flux to twice the order.</summary>
    public int HalfTables { get; }

    public int HalfLength { get; }

    /// <summary>In floats: the zeros after the last table.</summary>
    public int Padding { get; }

    /// <summary>In doubles.</summary>
    public int Length { get; }

    /// <summary>The powers of a table to some degree, in the order that they are stored: those of x run fastest.</summary>
    public static (int A, int B, int C)[] Powers(int degree) =>
        [
            .. from b in Enumerable.Range(0, degree + 1)
            from c in Enumerable.Range(0, degree + 1 - b)
            from a in Enumerable.Range(0, degree + 1 - b - c)
            select (a, b, c),
        ];

    /// <summary>Whether this closure's <see cref="Seal"/> was the last to write a state.</summary>
    public bool IsIn(double* state) => state[0] != 0 && state[0] == Checksum(state);

    public void Seal(double* state) => state[0] = Checksum(state);

    // Fletcher's two sums, so that the order of the values counts too. It doubles as the prefetch of the state.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Checksum(double* state)
    {
        Vector256<ulong> sum = Vector256.Load((ulong*)state).WithElement(0, _seed);
        Vector256<ulong> weighted = sum;
        for (ulong* at = (ulong*)state + 4, end = (ulong*)state + Length; at < end; at += 4)
        {
            sum += Vector256.Load(at);
            weighted += sum;
        }

        ulong mixed = 0;
        for (int lane = 0; lane < 4; lane++)
        {
            mixed = Mix(Mix(mixed ^ sum[lane]) ^ weighted[lane]);
        }

        return (long)(mixed >> 12) + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value) => (value ^ (value >> 32)) * 0x9E3779B97F4A7C15;
}
