using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// H = L·D·Lᵀ in each lane, for the matrix of the moments of products of the unknowns. The unknowns are in rising
/// degree, so a leading block of the factor serves any lower degree.
/// </summary>
internal sealed unsafe class LaneCholesky<T>
    where T : unmanaged, IRegister<T>
{
    private const int Block = 4;

    // A smaller share of a diagonal entry is round-off. Raising it only damps the step in that direction.
    private const double LeastPivot = 1e-14;

    private readonly int _size;
    private readonly int* _places;
    private readonly T* _minusLower;
    private readonly T* _scaled;
    private readonly T* _column;
    private readonly T* _inversePivots;

    public LaneCholesky(Arena arena, Powers[] unknowns, Func<Powers, int> placeOf)
    {
        _size = unknowns.Length;
        _places = arena.Take<int>(_size * (_size + Block));
        foreach ((int j, Powers first) in unknowns.Index())
        {
            foreach ((int i, Powers second) in unknowns.Index())
            {
                _places[(j * _size) + i] = placeOf(first + second);
            }
        }

        _minusLower = arena.Take<T>(_size * (_size + Block));
        _scaled = arena.Take<T>(_size * _size);
        _column = arena.Take<T>(_size + Block);
        _inversePivots = arena.Take<T>(_size);
    }

    /// <summary>Factorises, and returns the greatest ratio of a diagonal entry to its pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Factorise(T* sums)
    {
        nint size = _size;
        T* column = _column;
        T* minusLower = _minusLower;
        T* scaled = _scaled;
        T growth = default;
        for (nint j = 0; j < size; j++)
        {
            int* places = _places + (j * size);
            T* own = scaled + (j * size);

            // Four rows at once hide the latency of each sum. Rows beyond the last are scratch.
            for (nint i = j; i < size; i += Block)
            {
                T s0 = sums[places[i]];
                T s1 = sums[places[i + 1]];
                T s2 = sums[places[i + 2]];
                T s3 = sums[places[i + 3]];
                T* row = minusLower + (i * size);
                for (nint k = 0; k < j; k++, row++)
                {
                    T factor = own[k];
                    s0 = T.MulAdd(factor, row[0], s0);
                    s1 = T.MulAdd(factor, row[size], s1);
                    s2 = T.MulAdd(factor, row[2 * size], s2);
                    s3 = T.MulAdd(factor, row[3 * size], s3);
                }

                column[i] = s0;
                column[i + 1] = s1;
                column[i + 2] = s2;
                column[i + 3] = s3;
            }

            T diagonal = sums[places[j]];
            T inverse = _inversePivots[j] = T.Splat(1) / T.Max(diagonal * T.Splat(LeastPivot), column[j]);
            T minusInverse = default(T) - inverse;
            growth = T.Max(growth, diagonal * inverse);
            for (nint i = j + 1, place = (i * size) + j; i < size; i++, place += size)
            {
                scaled[place] = column[i];
                minusLower[place] = column[i] * minusInverse;
            }
        }

        return growth;
    }

    /// <summary>Solves with a leading block, in place, and returns bᵀ·H⁻¹·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Solve(T* x, nint count)
    {
        nint size = _size;
        T* lower = _minusLower;
        T* inversePivots = _inversePivots;
        T* reduced = _column;
        T norm = default;
        for (nint i = 0; i < count; i++)
        {
            T sum = x[i];
            T* row = lower + (i * size);
            for (nint k = 0; k < i; k++)
            {
                sum = T.MulAdd(row[k], reduced[k], sum);
            }

            reduced[i] = sum;
            T quotient = x[i] = sum * inversePivots[i];
            norm = T.MulAdd(sum, quotient, norm);
        }

        for (nint i = count - 2; i >= 0; i--)
        {
            T sum = x[i];
            T* entry = lower + ((count - 1) * size) + i;
            for (nint k = count - 1; k > i; k--, entry -= size)
            {
                sum = T.MulAdd(*entry, x[k], sum);
            }

            x[i] = sum;
        }

        return norm;
    }
}
