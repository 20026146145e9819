using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Native.Backends;

/// <summary>
/// The dense operations that the solvers need. None allocates. The checks live here, so that no library ever sees
/// a wrong size or, in an iteration, a value that is not finite: one Inf can hang OpenBLAS's SVD.
/// </summary>
internal abstract class Backend
{
    public abstract LapackKind Kind { get; }

    public abstract string Description { get; }

    /// <summary>
    /// The workspace that serves every factorisation of up to this many rows and columns (rows ≥ columns).
    /// </summary>
    public abstract int WorkspaceLength(int rows, int columns);

    /// <summary>
    /// Replaces the lower triangle by its Cholesky factor; false if it is not positive definite. The stride is a whole
    /// number of cache lines, and the rows past the matrix hold zeros. The upper triangle is scratch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Cholesky(Matrix a)
    {
        Require(
            a.Rows == a.Columns && a.Stride == AlignedBuffer.Pad(a.Stride) && a.Values.Length >= a.Stride * a.Columns
        );
        if (!CholeskyCore(a))
        {
            return false;
        }

        // OpenBLAS reports success on NaN. Any NaN or Inf in the triangle reaches the diagonal.
        double trace = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            trace += a[i, i];
        }

        return double.IsFinite(trace);
    }

    /// <summary>Solves L·Lᵀ·x = b in place. <paramref name="b"/> is padded with zeros to the factor's stride.</summary>
    public void CholeskySolve(Matrix factor, Span<double> b)
    {
        Require(b.Length >= factor.Stride);
        CholeskySolveCore(factor, b);
    }

    /// <summary>c = op(a)·op(b).</summary>
    public void Multiply(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c)
    {
        (int rows, int depth) = transposeA ? (a.Columns, a.Rows) : (a.Rows, a.Columns);
        (int depthOfB, int columns) = transposeB ? (b.Columns, b.Rows) : (b.Rows, b.Columns);
        Require(rows == c.Rows && columns == c.Columns && depth == depthOfB);
        MultiplyCore(a, transposeA, b, transposeB, c);
    }

    /// <summary>Adds a·aᵀ to the lower triangle of <paramref name="gram"/>. The upper triangle is scratch.</summary>
    public void AddGram(Matrix a, Matrix gram)
    {
        Require(gram.Rows == a.Rows && gram.Columns == a.Rows);
        AddGramCore(a, gram);
    }

    /// <summary>
    /// Replaces a symmetric matrix, given by its lower triangle, by its eigenvectors, largest eigenvalue first.
    /// </summary>
    public bool SymmetricEigen(Matrix a, Span<double> values, Span<double> work)
    {
        Require(a.Rows == a.Columns && values.Length >= a.Rows);
        if (!IsFinite(a, lowerOnly: true) || !SymmetricEigenCore(a, values, work))
        {
            return false;
        }

        SortDescending(values, a, a);
        return true;
    }

    /// <summary>The thin SVD of a matrix with rows ≥ columns, largest value first. It is replaced by U.</summary>
    /// <remarks>
    /// A column of U whose singular value is negligible may be zero; <paramref name="v"/> is always orthogonal.
    /// </remarks>
    public bool Svd(Matrix a, Span<double> values, Matrix v, Span<double> work)
    {
        Require(a.Rows >= a.Columns && v.Rows == a.Columns && v.Columns == a.Columns && values.Length >= a.Columns);
        if (!IsFinite(a, lowerOnly: false) || !SvdCore(a, values, v, work))
        {
            return false;
        }

        SortDescending(values, a, v);
        return true;
    }

    /// <summary>
    /// Householder QR of a matrix with rows ≥ columns: R above the diagonal, and the reflectors below.
    /// </summary>
    public void Qr(Matrix a, Span<double> scales, Span<double> work)
    {
        Require(a.Rows >= a.Columns && scales.Length >= a.Columns);
        QrCore(a, scales, work);
    }

    /// <summary>Replaces the output of <see cref="Qr"/> by the thin Q.</summary>
    public void FormQ(Matrix a, ReadOnlySpan<double> scales, Span<double> work)
    {
        Require(a.Rows >= a.Columns && scales.Length >= a.Columns);
        FormQCore(a, scales, work);
    }

    protected static void Require(bool sizesFit)
    {
        if (!sizesFit)
        {
            throw new ArgumentException("The sizes of the matrices or of the workspace do not fit the operation.");
        }
    }

    protected abstract bool CholeskyCore(Matrix a);

    protected abstract void CholeskySolveCore(Matrix factor, Span<double> b);

    protected abstract void MultiplyCore(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c);

    protected abstract void AddGramCore(Matrix a, Matrix gram);

    protected abstract bool SymmetricEigenCore(Matrix a, Span<double> values, Span<double> work);

    protected abstract bool SvdCore(Matrix a, Span<double> values, Matrix v, Span<double> work);

    protected abstract void QrCore(Matrix a, Span<double> scales, Span<double> work);

    protected abstract void FormQCore(Matrix a, ReadOnlySpan<double> scales, Span<double> work);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsFinite(Matrix a, bool lowerOnly)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            foreach (double value in a.Column(j)[(lowerOnly ? j : 0)..])
            {
                if (!double.IsFinite(value))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static void SortDescending(Span<double> values, Matrix first, Matrix second)
    {
        for (int j = 0; j < first.Columns; j++)
        {
            int largest = j;
            for (int k = j + 1; k < first.Columns; k++)
            {
                largest = values[k] > values[largest] ? k : largest;
            }

            (values[j], values[largest]) = (values[largest], values[j]);
            SwapColumns(first, j, largest);
            if (second.Values != first.Values)
            {
                SwapColumns(second, j, largest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SwapColumns(Matrix a, int j, int k)
    {
        Span<double> left = a.Column(j);
        Span<double> right = a.Column(k);
        for (int i = 0; i < left.Length; i++)
        {
            (left[i], right[i]) = (right[i], left[i]);
        }
    }
}
