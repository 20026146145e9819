using Kinetic.Native.Backends;

namespace Kinetic.Native;

/// <summary>
/// The thin singular value decomposition of matrices of one shape. After the constructor nothing is allocated. Use one
/// per thread.
/// </summary>
public sealed class SvdSolver
{
    private readonly Backend _backend;
    private readonly double[] _tall;
    private readonly double[] _square;
    private readonly double[] _work;

    /// <summary>Sets up for a shape.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public SvdSolver(int rows, int columns, Lapack? lapack = null)
    {
        Arguments.RequireShape(rows, columns);
        Rows = rows;
        Columns = columns;
        _backend = (lapack ?? Lapack.Default).Large;
        _tall = new double[rows * columns];
        _square = new double[ValueCount * ValueCount];
        _work = new double[_backend.WorkspaceLength(Math.Max(rows, columns), ValueCount)];
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The number of singular values: the lesser of the two.</summary>
    public int ValueCount => Math.Min(Rows, Columns);

    /// <summary>Finds A = U·diag(values)·Vᵀ. Every matrix is held column by column.</summary>
    /// <remarks>A vector whose singular value is only round-off may be zero.</remarks>
    /// <param name="matrix">A.</param>
    /// <param name="values">Receives the singular values, largest first.</param>
    /// <param name="left">Receives U, <see cref="Rows"/> × <see cref="ValueCount"/>, unless it is empty.</param>
    /// <param name="right">Receives V, <see cref="Columns"/> × <see cref="ValueCount"/>, unless it is empty.</param>
    /// <exception cref="ArgumentException">A length is wrong, or a value is not finite.</exception>
    /// <exception cref="ArithmeticException">The iteration did not converge.</exception>
    public void Decompose(
        ReadOnlySpan<double> matrix,
        Span<double> values,
        Span<double> left = default,
        Span<double> right = default
    )
    {
        double peak = Arguments.RequireFinite(matrix, _tall.Length);
        Arguments.RequireLength(values, ValueCount);
        Arguments.RequireLength(left, left.IsEmpty ? 0 : Rows * ValueCount);
        Arguments.RequireLength(right, right.IsEmpty ? 0 : Columns * ValueCount);

        // The back ends take a tall matrix whose squares stay in range.
        bool isTall = Rows >= Columns;
        double scale = peak > 0 ? Math.ScaleB(1, Math.Clamp(-Math.ILogB(peak), -1022, 1022)) : 1;
        for (int j = 0; j < Columns; j++)
        {
            for (int i = 0; i < Rows; i++)
            {
                _tall[isTall ? i + (j * Rows) : j + (i * Columns)] = scale * matrix[i + (j * Rows)];
            }
        }

        if (
            !_backend.Svd(
                new Matrix(_tall, Math.Max(Rows, Columns), ValueCount),
                values,
                new Matrix(_square, ValueCount, ValueCount),
                _work
            )
        )
        {
            throw new ArithmeticException($"The singular values did not converge on {_backend.Description}.");
        }

        foreach (ref double value in values)
        {
            value /= scale;
        }

        (isTall ? _tall : _square).AsSpan(0, left.Length).CopyTo(left);
        (isTall ? _square : _tall).AsSpan(0, right.Length).CopyTo(right);
    }
}
