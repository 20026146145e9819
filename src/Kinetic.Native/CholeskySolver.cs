using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;

namespace Kinetic.Native;

/// <summary>
/// Solves A·x = b for symmetric positive definite A of one size. After the constructor nothing is allocated. Use one
/// per thread.
/// </summary>
public sealed class CholeskySolver
{
    private readonly Backend _backend;
    private readonly AlignedBuffer _factor;
    private readonly AlignedBuffer _vector;
    private bool _isFactorised;

    /// <summary>Sets up for a size.</summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public CholeskySolver(int size, Lapack? lapack = null)
    {
        Arguments.RequireShape(size, size);
        Size = size;
        _backend = (lapack ?? Lapack.Default).Small;
        _vector = new AlignedBuffer(AlignedBuffer.Pad(size));
        _factor = new AlignedBuffer((long)_vector.Length * size);
    }

    /// <summary>The number of rows.</summary>
    public int Size { get; }

    private Matrix Factor => new(_factor.Span, Size, Size, _vector.Length);

    /// <summary>Factorises A as L·Lᵀ.</summary>
    /// <param name="matrix">A, column by column. Its lower triangle is used.</param>
    /// <returns>False if A is not positive definite.</returns>
    /// <exception cref="ArgumentException">The length is wrong, or a value is not finite.</exception>
    public bool TryFactorise(ReadOnlySpan<double> matrix)
    {
        _isFactorised = false;
        Arguments.RequireFinite(matrix, Size * Size);
        _factor.Span.Clear();
        for (int j = 0; j < Size; j++)
        {
            matrix.Slice(j * Size, Size)[j..].CopyTo(Factor.Column(j)[j..]);
        }

        _isFactorised = _backend.Cholesky(Factor);
        return _isFactorised;
    }

    /// <summary>Writes L, column by column, with zeros above its diagonal.</summary>
    /// <exception cref="InvalidOperationException">The last factorisation failed, or there was none.</exception>
    public void GetFactor(Span<double> lower)
    {
        RequireFactor();
        Arguments.RequireLength(lower, Size * Size);
        lower.Clear();
        for (int j = 0; j < Size; j++)
        {
            Factor.Column(j)[j..].CopyTo(lower[((j * Size) + j)..]);
        }
    }

    /// <summary>Replaces b by x.</summary>
    /// <exception cref="ArgumentException">The length is wrong, or a value is not finite.</exception>
    /// <exception cref="InvalidOperationException">The last factorisation failed, or there was none.</exception>
    public void Solve(Span<double> vector)
    {
        RequireFactor();
        Arguments.RequireFinite(vector, Size);
        _vector.Span.Clear();
        vector.CopyTo(_vector.Span);
        _backend.CholeskySolve(Factor, _vector.Span);
        _vector.Span[..Size].CopyTo(vector);
    }

    private void RequireFactor()
    {
        if (!_isFactorised)
        {
            throw new InvalidOperationException("There is no factor: TryFactorise must return true first.");
        }
    }
}
