using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// One distribution in sparse or low-rank form. Compressors overwrite it, so one serves any number of cells in turn
/// without allocating. It starts as f = 0. Use one per thread.
/// </summary>
/// <remarks>It reserves room for a whole distribution, but touches only as much memory as its contents need.</remarks>
public sealed class CompressedCell
{
    private readonly int[] _nodes;
    private readonly AlignedBuffer _numbers;
    private readonly AlignedBuffer _plane;
    private int _kept;

    /// <summary>Makes room for any cell on a grid.</summary>
    public CompressedCell(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        VectorWidth.ThrowIfUnavailable();
        Guard.Memory(grid, arrays: 2);
        Grid = grid;
        _nodes = GC.AllocateUninitializedArray<int>(grid.Count);
        _numbers = grid.NewField();
        _plane = new AlignedBuffer(AlignedBuffer.Pad(grid.X.Count * grid.Y.Count), cleared: false);
        Tucker = new TuckerTensor(grid, axis => TuckerTensor.MostRank(grid, axis), _numbers);
        Polynomial = new CellPolynomial(grid);
    }

    /// <summary>The grid.</summary>
    public VelocityGrid Grid { get; }

    /// <summary>How the numbers give f.</summary>
    public CellForm Form { get; internal set; }

    /// <summary>The kept nodes, increasing. Empty in a Tucker form.</summary>
    public ReadOnlySpan<int> Nodes => _nodes.AsSpan(0, Form == CellForm.Nodes ? _kept : 0);

    /// <summary>f at the kept nodes.</summary>
    public ReadOnlySpan<double> Values => _numbers.Span[..Nodes.Length];

    /// <summary>The Tucker ranks. Zeros in the node form.</summary>
    public (int X, int Y, int Z) Ranks =>
        Form == CellForm.Nodes ? default : (Tucker.Ranks[0], Tucker.Ranks[1], Tucker.Ranks[2]);

    /// <summary>The Tucker core, x-fastest. Empty in the node form.</summary>
    public ReadOnlySpan<double> Core => Form == CellForm.Nodes ? default : Tucker.Core;

    /// <summary>
    /// The numbers that make f, counted as the paper does: kept values, or the core, the factors and p's coefficients.
    /// </summary>
    public int DegreesOfFreedom =>
        Form == CellForm.Nodes ? _kept : Tucker.Count + (HasPolynomial ? Polynomial.Coefficients.Length : 0);

    internal TuckerTensor Tucker { get; }

    internal CellPolynomial Polynomial { get; }

    internal bool HasPolynomial => Form is CellForm.ExponentialTucker or CellForm.LinearTucker;

    /// <summary>An axis's Tucker factor: one column of node values after another. Empty in the node form.</summary>
    public ReadOnlySpan<double> GetFactor(Axis axis) =>
        Form == CellForm.Nodes ? default : Tucker.Factor(Guard.IndexOf(axis)).Values;

    /// <summary>Writes f at every node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(Span<double> f)
    {
        Guard.Field(f, Grid);
        if (Form == CellForm.Nodes)
        {
            f.Clear();
            ReadOnlySpan<double> values = Values;
            for (int i = 0; i < values.Length; i++)
            {
                f[_nodes[i]] = values[i];
            }

            return;
        }

        int size = Grid.X.Count * Grid.Y.Count;
        for (int z = 0; z < Grid.Z.Count; z++)
        {
            Span<double> plane = f.Slice(z * size, size);
            Span<double> p = _plane.Span[..size];
            Tucker.ExpandPlane(z, plane);
            if (HasPolynomial)
            {
                Polynomial.ExpandPlane(z, p);
            }

            if (Form == CellForm.ExponentialTucker)
            {
                Elementwise.Map<NaturalExp>(p, default, p, VectorWidth.Lanes);
            }

            if (Form != CellForm.Tucker)
            {
                Finish(plane, p);
            }
        }
    }

    internal static void RequireGrid(CompressedCell cell, VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(cell);
        for (int axis = 0; axis < 3; axis++)
        {
            if (!cell.Grid[axis].Nodes.SequenceEqual(grid[axis].Nodes))
            {
                throw new ArgumentException(
                    $"The cell was made for another grid: its v{"xyz"[axis]} nodes differ.",
                    nameof(cell)
                );
            }
        }
    }

    /// <summary>Copies a cell that is in a Tucker form.</summary>
    internal void CopyFrom(CompressedCell other)
    {
        Form = other.Form;
        Tucker.CopyFrom(other.Tucker);
        if (HasPolynomial)
        {
            Polynomial.Set(other.Polynomial.Order, other.Polynomial.Frame, other.Polynomial.Coefficients);
        }
    }

    /// <summary>Stores an original as it is.</summary>
    internal CompressionResult Copy(ReadOnlySpan<double> f)
    {
        SetNodes(f);
        return new CompressionResult(Nodes.IsEmpty ? CompressionStatus.Compressed : CompressionStatus.Lossless, 0, 0);
    }

    /// <summary>Holds the non-zero values of a field, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void SetNodes(ReadOnlySpan<double> f, double factor = 1)
    {
        Form = CellForm.Nodes;
        _kept = 0;
        Span<double> values = _numbers.Span;
        for (int node = 0; node < f.Length; node++)
        {
            if (f[node] * factor is not 0 and double value)
            {
                _nodes[_kept] = node;
                values[_kept] = value;
                _kept++;
            }
        }
    }

    /// <summary>Takes the node form, for a reader to fill.</summary>
    internal void ReserveNodes(int count, out Span<int> nodes, out Span<double> values)
    {
        Form = CellForm.Nodes;
        _kept = count;
        nodes = _nodes.AsSpan(0, count);
        values = _numbers.Span[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(Span<double> plane, ReadOnlySpan<double> p)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(plane);
        ReadOnlySpan<Vector<double>> wideP = MemoryMarshal.Cast<double, Vector<double>>(p);
        for (int i = 0; i < wide.Length; i++)
        {
            wide[i] = Finish(wide[i], wideP[i]);
        }

        for (int i = wide.Length * Vector<double>.Count; i < plane.Length; i++)
        {
            plane[i] = Finish(new Vector<double>(plane[i]), new Vector<double>(p[i]))[0];
        }
    }

    // A selection, since exp(p) may be infinite where T is clipped.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Finish(Vector<double> t, Vector<double> p) =>
        Form == CellForm.LinearTucker
            ? t + (Vector.Abs(t) * p)
            : Vector.ConditionalSelect(
                Vector.GreaterThan(t, Vector<double>.Zero),
                Form == CellForm.ClippedTucker ? t : t * p,
                Vector<double>.Zero
            );
}
