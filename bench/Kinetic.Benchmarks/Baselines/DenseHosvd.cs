using System.Numerics.Tensors;
using Kinetic.Native.Backends;

namespace Kinetic.Benchmarks;

/// <summary>
/// The textbook sequentially truncated HOSVD on whole unfoldings: by their SVD, or by the eigenvectors of their Gram
/// matrices. Each product rotates the axes, so the Gram route copies nothing.
/// </summary>
internal sealed class DenseHosvd
{
    private readonly Backend _backend;
    private readonly int[] _counts;
    private readonly double[][] _factors;
    private readonly double[][] _stages;
    private readonly double[] _transposed;
    private readonly double[] _values;
    private readonly double[] _work;

    public DenseHosvd(VelocityGrid grid, Backend backend)
    {
        _backend = backend;
        _counts = [grid.X.Count, grid.Y.Count, grid.Z.Count];
        _factors = [.. _counts.Select(n => new double[n * n])];
        _stages = [.. _counts.Select(_ => new double[grid.Count])];
        _transposed = new double[grid.Count];
        _values = new double[_counts.Max()];
        _work = new double[_counts.Max(n => backend.WorkspaceLength(Math.Max(n, grid.Count / n), n))];
    }

    public int[] Ranks { get; } = new int[3];

    public void Decompose(ReadOnlySpan<double> f, double tolerance, int mostRank, bool byGram)
    {
        double allowance = -1;
        for (int axis = 0; axis < 3; axis++)
        {
            int n = _counts[axis];
            Matrix unfolding = new(f, n, f.Length / n);
            Matrix vectors = new(_factors[axis], n, n);
            Span<double> energies = _values.AsSpan(0, n);
            bool converged = byGram ? Gram(unfolding, vectors) : Svd(unfolding, vectors);
            if (!converged)
            {
                throw new ArithmeticException("LAPACK did not converge.");
            }

            allowance = axis == 0 ? tolerance * tolerance * TensorPrimitives.Sum<double>(energies) / 3 : allowance;
            int rank = n;
            for (double lost = 0; rank > 1 && ((lost += energies[rank - 1]) <= allowance || rank > mostRank); )
            {
                rank--;
            }

            Matrix projected = new(
                _stages[axis].AsSpan(0, unfolding.Columns * (Ranks[axis] = rank)),
                unfolding.Columns,
                rank
            );
            _backend.Multiply(unfolding, true, new Matrix(_factors[axis], n, rank), false, projected);
            f = projected.Values;
        }
    }

    public void Expand(Span<double> f)
    {
        Span<double> tensor = _stages[2].AsSpan(0, Ranks[0] * Ranks[1] * Ranks[2]);
        for (int axis = 2; axis >= 0; axis--)
        {
            int n = _counts[axis];
            int others = tensor.Length / Ranks[axis];
            Span<double> next = axis == 0 ? f : _stages[axis - 1].AsSpan(0, n * others);
            _backend.Multiply(
                new Matrix(_factors[axis], n, Ranks[axis]),
                false,
                new Matrix(tensor, others, Ranks[axis]),
                true,
                new Matrix(next, n, others)
            );
            tensor = next;
        }
    }

    private bool Gram(Matrix unfolding, Matrix vectors)
    {
        vectors.Values.Clear();
        _backend.AddGram(unfolding, vectors);
        return _backend.SymmetricEigen(vectors, _values, _work);
    }

    // The transpose, padded with zeros until it is tall, has the wanted vectors on its right.
    private bool Svd(Matrix unfolding, Matrix vectors)
    {
        Matrix tall = new(_transposed, Math.Max(unfolding.Rows, unfolding.Columns), unfolding.Rows);
        for (int i = 0; i < tall.Columns; i++)
        {
            Span<double> column = tall.Column(i);
            for (int j = 0; j < column.Length; j++)
            {
                column[j] = j < unfolding.Columns ? unfolding[i, j] : 0;
            }
        }

        bool converged = _backend.Svd(tall, _values, vectors, _work);
        TensorPrimitives.Multiply<double>(_values, _values, _values);
        return converged;
    }
}
