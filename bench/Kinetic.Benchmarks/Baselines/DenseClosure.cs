using System.Numerics.Tensors;
using Kinetic.Native.Backends;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Benchmarks;

/// <summary>
/// The dense baseline: the paper's Newton iteration at λ = 0, done well. Per step it takes two matrix-vector products,
/// a vectorised exp per trial length, and a rank-k update fed from the cache. It starts from the cell's Gaussian, as
/// our solver does.
/// </summary>
internal sealed class DenseClosure
{
    private const int BlockNodes = 384;

    private readonly Backend _backend;
    private readonly DenseMoments _a;
    private readonly MomentCalculator _meter;
    private readonly int _stride;
    private readonly double[] _exponent;
    private readonly double[] _change;
    private readonly double[] _trial;
    private readonly double[] _mass;
    private readonly double[] _block;
    private readonly double[] _hessian;
    private readonly double[] _gradient;
    private readonly double[] _step;

    public DenseClosure(VelocityGrid grid, int order, Backend backend)
    {
        _backend = backend;
        _a = new DenseMoments(grid, order, backend);
        _meter = new MomentCalculator(grid, order);
        _stride = (_a.Rows + 7) & -8;
        F = new double[grid.Count];
        _exponent = new double[grid.Count];
        _change = new double[grid.Count];
        _trial = new double[grid.Count];
        _mass = new double[grid.Count];
        _block = new double[_a.Rows * BlockNodes];
        _hessian = new double[_stride * _a.Rows];
        _gradient = new double[_a.Rows];
        _step = new double[_stride];
    }

    public double[] F { get; }

    /// <summary>Returns the number of Newton steps to a moment error of 1e-10.</summary>
    public int Solve(ReadOnlySpan<double> moments)
    {
        double mass = Start(moments);
        for (int steps = 0; steps < 200; steps++)
        {
            _a.Multiply(transposed: false, _mass, _gradient);
            TensorPrimitives.Subtract(moments, _gradient, _gradient);
            if (Math.Abs(_gradient[0]) <= 1e-10 * moments[0] && _meter.MomentError(F, moments) <= 1e-10)
            {
                return steps;
            }

            SolveHessian();
            _a.Multiply(transposed: true, _step, _change);
            double gain = TensorPrimitives.Dot(_step.AsSpan(0, _a.Rows), moments);
            double decrement = TensorPrimitives.Dot<double>(_step.AsSpan(0, _a.Rows), _gradient);
            for (double length = 1; length > 1e-12; length /= 2)
            {
                TensorPrimitives.MultiplyAdd<double>(_change, length, _exponent, _trial);
                double trialMass = Evaluate(_trial);
                if (trialMass - mass - (length * gain) <= (1e-13 * mass) - (1e-4 * length * decrement))
                {
                    _trial.CopyTo(_exponent, 0);
                    mass = trialMass;
                    break;
                }
            }
        }

        throw new ArithmeticException("The dense baseline did not converge.");
    }

    private double Start(ReadOnlySpan<double> moments)
    {
        Array.Clear(_step);
        _step[0] = Math.Log(moments[0]);
        for (int axis = 0; axis < 3; axis++)
        {
            int square = Moments.IndexOf(axis == 0 ? 2 : 0, axis == 1 ? 2 : 0, axis == 2 ? 2 : 0);
            double u = moments[1 + axis] / moments[0];
            double variance = (moments[square] / moments[0]) - (u * u);
            _step[1 + axis] = u / variance;
            _step[square] = -0.5 / variance;
            _step[0] -= (0.5 * u * u / variance) + (0.5 * Math.Log(2 * Math.PI * variance));
        }

        _a.Multiply(transposed: true, _step, _exponent);
        return Evaluate(_exponent);
    }

    // The floor keeps subnormal numbers, which are slow, out of the Hessian.
    private double Evaluate(double[] exponent)
    {
        TensorPrimitives.Max<double>(exponent, -600, F);
        TensorPrimitives.Exp<double>(F, F);
        TensorPrimitives.Multiply<double>(F, _a.Weights, _mass);
        return TensorPrimitives.Sum<double>(_mass);
    }

    private void SolveHessian()
    {
        Array.Clear(_hessian);
        Matrix hessian = new(_hessian, _a.Rows, _a.Rows, _stride);
        Matrix a = _a.Matrix;
        TensorPrimitives.Sqrt<double>(_mass, _trial);
        for (int first = 0; first < _a.Nodes; first += BlockNodes)
        {
            Matrix block = new(_block, _a.Rows, Math.Min(BlockNodes, _a.Nodes - first));
            for (int j = 0; j < block.Columns; j++)
            {
                Fields.Scale(a.Column(first + j), _trial[first + j], block.Column(j));
            }

            _backend.AddGram(block, hessian);
        }

        Array.Clear(_step);
        _gradient.CopyTo(_step, 0);
        if (!_backend.Cholesky(hessian))
        {
            throw new ArithmeticException("The dense Hessian is singular.");
        }

        _backend.CholeskySolve(hessian, _step);
    }
}
