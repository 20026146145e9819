using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>Projects the fastest axis of a tensor onto a factor's columns, and makes it the slowest.</summary>
/// <param name="factorLength">The most values in a factor, with its rank padded.</param>
/// <param name="lapack">The back end.</param>
internal sealed class Projector(long factorLength, Lapack lapack)
{
    private const int BlockValues = 16384;

    private readonly AlignedBuffer _block = new(BlockValues);
    private readonly AlignedBuffer _transposed = new(factorLength, cleared: false);

    /// <summary>projected = scale·fibresᵀ·factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(Matrix fibres, Matrix factor, double scale, Span<double> projected)
    {
        // Rows of zeros up to a whole register cost less than a ragged one.
        int rank = factor.Columns;
        int padded = AlignedBuffer.Pad(rank);
        int width = BlockValues / padded;
        Matrix transposed = new(_transposed.Span[..(padded * factor.Rows)], padded, factor.Rows);
        transposed.Values.Clear();
        Transposition.Copy(factor.Values, factor.Stride, rank, factor.Rows, transposed.Values, padded);
        Fields.Scale(transposed.Values, scale, transposed.Values);
        for (int first = 0; first < fibres.Columns; first += width)
        {
            int count = Math.Min(width, fibres.Columns - first);
            lapack.Small.Multiply(
                transposed,
                false,
                new Matrix(fibres.Values[(first * fibres.Rows)..], fibres.Rows, count),
                false,
                new Matrix(_block.Span, padded, count)
            );
            Transposition.Copy(_block.Span, padded, count, rank, projected[first..], fibres.Columns);
        }
    }
}
