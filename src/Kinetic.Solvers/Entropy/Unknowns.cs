using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The multipliers that a solve may change, and where a table of moments has the entries of their Hessian.
/// </summary>
internal sealed class Unknowns
{
    private readonly MomentLayout _layout;
    private readonly ProductBasis _table;
    private readonly int[] _indices;
    private readonly ushort[] _positions;

    /// <summary>Takes every monomial that passes a test. <paramref name="table"/> gives only its layout.</summary>
    public Unknowns(MomentLayout layout, ProductBasis table, Func<(int A, int B, int C), bool> isFree)
    {
        _layout = layout;
        _table = table;
        _indices = [.. Enumerable.Range(0, layout.Count).Where(i => isFree(layout.Powers[i]))];
        Count = _indices.Length;
        _positions = new ushort[Stride * Count];
        Locate();
    }

    public int Count { get; private set; }

    public int Stride => AlignedBuffer.Pad(Count);

    public ReadOnlySpan<int> Indices => _indices.AsSpan(0, Count);

    /// <summary>A new array of their powers.</summary>
    public (int A, int B, int C)[] Powers => Array.ConvertAll(Indices.ToArray(), i => _layout.Powers[i]);

    /// <summary>Column-major, with <see cref="Stride"/> rows.</summary>
    public ReadOnlySpan<ushort> Positions => _positions;

    /// <summary>Becomes those of some unknowns whose score is within a limit.</summary>
    public void Select(Unknowns all, ReadOnlySpan<double> scores, double limit)
    {
        Count = 0;
        foreach (int index in all.Indices)
        {
            if (scores[index] <= limit)
            {
                _indices[Count++] = index;
            }
        }

        Locate();
    }

    /// <summary>Becomes the first so many, with a Hessian that is no table of moments, but lies column after column.</summary>
    public void SelectDense(int count)
    {
        Count = count;
        for (int i = 0; i < count * count; i++)
        {
            _indices[i % count] = i % count;
            _positions[(i % count) + (i / count * Stride)] = (ushort)i;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate()
    {
        for (int column = 0; column < Count; column++)
        {
            (int d, int e, int f) = _layout.Powers[_indices[column]];
            for (int row = 0; row < Count; row++)
            {
                (int a, int b, int c) = _layout.Powers[_indices[row]];
                _positions[row + (column * Stride)] = checked((ushort)_table.IndexOf(a + d, b + e, c + f));
            }
        }
    }
}
