using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Entropy;

/// <summary>The system H·x = r whose entry (α, β) is the moment α + β of some field: the Hessian of every method here.</summary>
internal sealed class NormalEquations
{
    private const int Block = 8;

    private readonly Backend _backend;
    private readonly int[] _unknowns;
    private readonly ushort[] _positions;
    private readonly int _stride;
    private readonly AlignedBuffer _factor;
    private readonly AlignedBuffer _vector;

    public NormalEquations(VelocityGrid grid, StandardBasis basis, Lapack lapack)
    {
        _backend = lapack.Small;

        // On n nodes, powers from n up repeat the lower ones. Leaving them out is what makes 1-D and 2-D spaces work.
        (int A, int B, int C)[] powers = basis.Layout.Powers;
        _unknowns =
        [
            .. Enumerable
                .Range(0, powers.Length)
                .Where(i => powers[i].A < grid.X.Count && powers[i].B < grid.Y.Count && powers[i].C < grid.Z.Count),
        ];
        _stride = AlignedBuffer.Pad(_unknowns.Length);
        _factor = new AlignedBuffer(_stride * _unknowns.Length);
        _vector = new AlignedBuffer(_stride);
        _positions = new ushort[_factor.Length];
        for (int column = 0; column < _unknowns.Length; column++)
        {
            for (int row = 0; row < _unknowns.Length; row++)
            {
                (int a, int b, int c) = powers[_unknowns[row]];
                (int d, int e, int f) = powers[_unknowns[column]];
                _positions[row + (column * _stride)] = checked((ushort)basis.Table.IndexOf(a + d, b + e, c + f));
            }
        }
    }

    private Matrix Factorised => new(_factor.Span, _unknowns.Length, _unknowns.Length, _stride);

    /// <summary>Factorises the matrix of a table laid out as <see cref="StandardBasis.Table"/> is. A singular one gets the least damping that works.</summary>
    /// <remarks>Cholesky's rounding does not depend on the scale of the diagonal, so there is no need to make that 1 first.</remarks>
    public bool Factorise(ProductBasis table)
    {
        for (double damping = 0; damping < 1e-3; damping = Math.Max(1e-15, 10 * damping))
        {
            Gather(table, damping);
            if (_backend.Cholesky(Factorised))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Replaces r by x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> vector)
    {
        Span<double> packed = _vector.Span;
        packed[_unknowns.Length..].Clear();
        for (int i = 0; i < _unknowns.Length; i++)
        {
            packed[i] = vector[_unknowns[i]];
        }

        _backend.CholeskySolve(Factorised, packed);
        vector.Clear();
        for (int i = 0; i < _unknowns.Length; i++)
        {
            vector[_unknowns[i]] = packed[i];
        }
    }

    // Whole diagonal blocks and the padding are rewritten, so nothing stale from a failed factorisation is ever computed with.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Gather(ProductBasis table, double damping)
    {
        nint count = _unknowns.Length;
        nint stride = _stride;
        fixed (
            double* sums = table.Sums,
                matrix = _factor
        )
        fixed (ushort* positions = _positions)
        {
            for (nint j = 0; j < count; j++)
            {
                double* column = matrix + (j * stride);
                ushort* from = positions + (j * stride);
                for (nint i = j & -Block; i < stride; i += 4)
                {
                    column[i] = sums[from[i]];
                    column[i + 1] = sums[from[i + 1]];
                    column[i + 2] = sums[from[i + 2]];
                    column[i + 3] = sums[from[i + 3]];
                }

                for (nint i = count; i < stride; i++)
                {
                    column[i] = 0;
                }

                // A monomial that vanishes wherever the field lives has an empty row; its unknown then stays put.
                column[j] = column[j] == 0 ? 1 : column[j] * (1 + damping);
            }
        }
    }
}
