using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Native.BuiltIn;

internal static class ManagedBackend
{
    public static Backend Create(int lanes) =>
        lanes switch
        {
            8 => new ManagedBackend<Lanes512>(),
            4 => new ManagedBackend<Lanes256>(),
            2 => new ManagedBackend<Lanes128>(),
            _ => new ManagedBackend<Lanes64>(),
        };
}

/// <summary>The built-in back end at one register width.</summary>
internal sealed unsafe class ManagedBackend<T> : Backend
    where T : unmanaged, ILanes<T>
{
    // A block of the left factor is copied to the stack, where it stays in the first-level cache for every column of
    // the right.
    private const int BlockRows = 24;
    private const int BlockDepth = 128;

    public override LapackKind Kind => LapackKind.Managed;

    public override string Description => "managed (built in)";

    public override int WorkspaceLength(int rows, int columns) => 3 * columns;

    protected override bool CholeskyCore(Matrix a)
    {
        fixed (double* values = a)
        {
            return Cholesky<T>.Factor(values, a.Rows, a.Stride);
        }
    }

    protected override void CholeskySolveCore(Matrix factor, Span<double> b)
    {
        fixed (
            double* values = factor,
                x = b
        )
        {
            Cholesky<T>.Solve(values, factor.Rows, factor.Stride, x);
        }
    }

    protected override void MultiplyCore(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c) =>
        Product(a, transposeA, b, transposeB, c, addToLower: false);

    protected override void AddGramCore(Matrix a, Matrix gram) => Product(a, false, a, true, gram, addToLower: true);

    protected override bool SymmetricEigenCore(Matrix a, Span<double> values, Span<double> work)
    {
        Require(work.Length >= 3 * a.Rows);
        fixed (
            double* matrix = a,
                eigenvalues = values,
                scratch = work
        )
        {
            return SymmetricEigen<T>.Decompose(matrix, a.Rows, a.Stride, eigenvalues, scratch);
        }
    }

    protected override bool SvdCore(Matrix a, Span<double> values, Matrix v, Span<double> work) =>
        JacobiSvd<T>.Decompose(a, values, v);

    protected override void QrCore(Matrix a, Span<double> scales, Span<double> work)
    {
        fixed (
            double* values = a,
                taus = scales
        )
        {
            Householder<T>.Factor(values, a.Rows, a.Columns, a.Stride, taus);
        }
    }

    protected override void FormQCore(Matrix a, ReadOnlySpan<double> scales, Span<double> work)
    {
        fixed (
            double* values = a,
                taus = scales
        )
        {
            Householder<T>.FormQ(values, a.Rows, a.Columns, a.Stride, taus);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void Product(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c, bool addToLower)
    {
        byte* stack = stackalloc byte[(BlockRows * BlockDepth * sizeof(double)) + 64];
        double* block = (double*)(((nint)stack + 63) & -64);

        // A block that is read only once is not worth a copy.
        bool isPacked = transposeA || c.Columns > 1;
        int totalDepth = transposeA ? a.Rows : a.Columns;
        (nint rowStep, nint depthStep) = transposeA ? (a.Stride, 1) : (1, a.Stride);
        (nint rightDepthStep, nint rightColumnStep) = transposeB ? (b.Stride, 1) : (1, b.Stride);
        fixed (
            double* left = a,
                right = b,
                result = c
        )
        {
            for (int k = 0; k < totalDepth; k += BlockDepth)
            {
                for (int i = 0; i < c.Rows; i += BlockRows)
                {
                    int rows = Math.Min(BlockRows, c.Rows - i);
                    int depth = Math.Min(BlockDepth, totalDepth - k);
                    double* corner = left + (i * rowStep) + (k * depthStep);
                    if (isPacked)
                    {
                        Pack(corner, rowStep, depthStep, rows, depth, block);
                    }

                    new MatrixProduct(
                        rows,
                        addToLower ? i + rows : c.Columns,
                        depth,
                        isPacked ? block : corner,
                        isPacked ? BlockRows : depthStep,
                        right + (k * rightDepthStep),
                        rightDepthStep,
                        rightColumnStep,
                        result + i,
                        c.Stride,
                        sign: addToLower || k > 0 ? 1 : 0
                    ).Run(T.Count);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(double* source, nint rowStep, nint depthStep, int rows, int depth, double* block)
    {
        int whole = rowStep == 1 ? rows & -T.Count : 0;
        for (int k = 0; k < depth; k++, source += depthStep, block += BlockRows)
        {
            int i = 0;
            for (; i < whole; i += T.Count)
            {
                T.Store(block + i, T.Load(source + i));
            }

            for (; i < rows; i++)
            {
                block[i] = source[i * rowStep];
            }
        }
    }
}
