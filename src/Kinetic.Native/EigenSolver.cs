using Kinetic.Native.Backends;

namespace Kinetic.Native;

/// <summary>
/// Eigenvalues and vectors of symmetric matrices of one size. After the constructor nothing is allocated. Use one per
/// thread.
/// </summary>
public sealed class EigenSolver
{
    private readonly Backend _backend;
    private readonly double[] _matrix;
    private readonly double[] _work;

    /// <summary>Sets up for a size.</summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public EigenSolver(int size, Lapack? lapack = null)
    {
        Arguments.RequireShape(size, size);
        Size = size;
        _backend = (lapack ?? Lapack.Default).Small;
        _matrix = new double[size * size];
        _work = new double[_backend.WorkspaceLength(size, size)];
    }

    /// <summary>The number of rows.</summary>
    public int Size { get; }

    /// <summary>Finds A = V·diag(values)·Vᵀ.</summary>
    /// <param name="matrix">A, column by column. Its lower triangle is used.</param>
    /// <param name="values">Receives the eigenvalues, largest first.</param>
    /// <param name="vectors">Receives the orthogonal V, column by column, unless it is empty.</param>
    /// <exception cref="ArgumentException">A length is wrong, or a value is not finite.</exception>
    /// <exception cref="ArithmeticException">The iteration did not converge.</exception>
    public void Decompose(ReadOnlySpan<double> matrix, Span<double> values, Span<double> vectors = default)
    {
        Arguments.RequireFinite(matrix, _matrix.Length);
        Arguments.RequireLength(values, Size);
        Arguments.RequireLength(vectors, vectors.IsEmpty ? 0 : _matrix.Length);
        matrix.CopyTo(_matrix);
        if (!_backend.SymmetricEigen(new Matrix(_matrix, Size, Size), values, _work))
        {
            throw new ArithmeticException($"The eigenvalues did not converge on {_backend.Description}.");
        }

        _matrix.AsSpan(0, vectors.Length).CopyTo(vectors);
    }
}
