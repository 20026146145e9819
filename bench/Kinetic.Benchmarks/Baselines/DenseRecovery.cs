using System.Numerics.Tensors;
using Kinetic.Native.Backends;

namespace Kinetic.Benchmarks;

/// <summary>
/// LRMR exactly as it is written: a stored A_s, its norm from its Gram matrix, and an SVD of each unfolding.
/// </summary>
internal sealed class DenseRecovery
{
    private readonly DenseMoments _a;
    private readonly DenseHosvd _hosvd;
    private readonly double[] _rowNorms;
    private readonly double[] _target;
    private readonly double[] _residual;
    private readonly double[] _gradient;
    private readonly double[] _trial;
    private readonly double _norm;

    public DenseRecovery(VelocityGrid grid, int order, Backend backend)
    {
        _a = new DenseMoments(grid, order, backend);
        _hosvd = new DenseHosvd(grid, backend);
        _rowNorms = new double[_a.Rows];
        _target = new double[_a.Rows];
        _residual = new double[_a.Rows];
        F = new double[grid.Count];
        _gradient = new double[grid.Count];
        _trial = new double[grid.Count];
        for (int node = 0; node < grid.Count; node++)
        {
            Span<double> column = _a.Matrix.Column(node);
            TensorPrimitives.Multiply(column, _a.Weights[node], column);
            TensorPrimitives.MultiplyAdd<double>(column, column, _rowNorms, _rowNorms);
        }

        TensorPrimitives.Sqrt<double>(_rowNorms, _rowNorms);
        for (int node = 0; node < grid.Count; node++)
        {
            TensorPrimitives.Divide<double>(_a.Matrix.Column(node), _rowNorms, _a.Matrix.Column(node));
        }

        Matrix gram = new(new double[_a.Rows * _a.Rows], _a.Rows, _a.Rows);
        backend.AddGram(_a.Matrix, gram);
        backend.SymmetricEigen(gram, _residual, new double[backend.WorkspaceLength(_a.Rows, _a.Rows)]);
        _norm = Math.Sqrt(_residual[0]);
    }

    public double[] F { get; }

    /// <summary>Takes some steps from a start, and returns the relative residual.</summary>
    public double Solve(ReadOnlySpan<double> moments, ReadOnlySpan<double> start, int rank, int steps)
    {
        TensorPrimitives.Divide(moments, _rowNorms, _target);
        start.CopyTo(F);
        double residual = Project(F, rank);
        for (int step = 0; step < steps; step++)
        {
            _a.Multiply(transposed: true, _residual, _gradient);
            double trial = double.PositiveInfinity;
            for (int halvings = 0; trial > residual; halvings++)
            {
                if (halvings > 30)
                {
                    return residual;
                }

                TensorPrimitives.MultiplyAdd<double>(_gradient, -Math.ScaleB(1 / _norm, -halvings), F, _trial);
                trial = Project(_trial, rank);
            }

            _trial.CopyTo(F, 0);
            residual = trial;
        }

        return residual;
    }

    private double Project(double[] f, int rank)
    {
        _hosvd.Decompose(f, tolerance: 0, rank, byGram: false);
        _hosvd.Expand(f);
        TensorPrimitives.Max<double>(f, 0, f);
        _a.Multiply(transposed: false, f, _residual);
        TensorPrimitives.Subtract<double>(_residual, _target, _residual);
        return TensorPrimitives.Norm<double>(_residual) / TensorPrimitives.Norm<double>(_target);
    }
}
