using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>
/// The paper's A_s, the moment matrix with rows of unit length, as an operator. Its rows and norm factor axis by axis.
/// </summary>
internal sealed class UnitRowMoments
{
    private readonly ProductBasis _basis;
    private readonly GridPolynomial _polynomial;
    private readonly MomentLayout _layout;
    private readonly int[] _positions;
    private readonly double[] _rowScales;

    public UnitRowMoments(VelocityGrid grid, int order, Lapack lapack)
    {
        _layout = MomentLayout.Of(order);
        _basis = grid.NewBasis(order);
        Sweep = grid.NewSweep((2 * order) + 4);
        _polynomial = new GridPolynomial(grid.X.Count, grid.Y.Count, grid.Z.Count, order);
        _positions = _layout.PositionsIn(_basis);
        double[,] products = new double[3, (2 * order) + 1];
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> v = grid[axis].ScaledNodes;
            ReadOnlySpan<double> weights = grid[axis].ScaledWeights;
            for (int i = 0; i < v.Length; i++)
            {
                for (int k = 0; k <= 2 * order; k++)
                {
                    products[axis, k] += weights[i] * weights[i] * Math.Pow(v[i], k);
                }

                for (int k = 0; k <= order; k++)
                {
                    _polynomial.Powers(axis).Span[i + (k * v.Length)] = _basis[axis][i, k];
                }
            }
        }

        double RowProduct((int A, int B, int C) p, (int A, int B, int C) q) =>
            products[0, p.A + q.A] * products[1, p.B + q.B] * products[2, p.C + q.C];

        int count = _layout.Count;
        _rowScales = Array.ConvertAll(_layout.Powers, p => RowProduct(p, p) > 0 ? 1 / Math.Sqrt(RowProduct(p, p)) : 0);
        double[] gram = new double[count * count];
        double[] eigenvalues = new double[count];
        for (int i = 0; i < gram.Length; i++)
        {
            gram[i] =
                RowProduct(_layout.Powers[i % count], _layout.Powers[i / count])
                * _rowScales[i % count]
                * _rowScales[i / count];
        }

        new EigenSolver(count, lapack).Decompose(gram, eigenvalues);
        Norm = Math.Sqrt(eigenvalues[0]);
    }

    public GridSweep Sweep { get; }

    /// <summary>‖A_s‖₂.</summary>
    public double Norm { get; }

    /// <summary>Turns moments on the scaled axes into M_s.</summary>
    public void ScaleRows(Span<double> moments)
    {
        for (int i = 0; i < moments.Length; i++)
        {
            moments[i] *= _rowScales[i];
        }
    }

    /// <summary>result = A_s·f.</summary>
    public void Apply(ReadOnlySpan<double> f, Span<double> result)
    {
        Sweep.Sum(f, _basis);
        _basis.Gather(_positions, result);
        ScaleRows(result);
    }

    /// <summary>result = f + factor·A_sᵀ·r, a band at a time, so that a large grid is crossed once.</summary>
    public void AddTransposed(ReadOnlySpan<double> f, double factor, ReadOnlySpan<double> r, Span<double> result)
    {
        for (int i = 0; i < r.Length; i++)
        {
            (int a, int b, int c) = _layout.Powers[i];
            _polynomial.Coefficients.Span[_polynomial.IndexOf(a, b, c)] = factor * _rowScales[i] * r[i];
        }

        Sweep.BeginEvaluating(_polynomial);
        foreach (ref readonly Band band in Sweep.Bands)
        {
            ShortVector.Combine(
                f.Slice(band.Node, band.Count),
                1,
                Sweep.EvaluateBand(_polynomial, band),
                result.Slice(band.Node, band.Count)
            );
        }
    }
}
