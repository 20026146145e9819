using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Corrections;

/// <summary>
/// Gives a plain Tucker tensor exact moments. The correction is w·p, with w the product of the original's three
/// marginals. It is a Tucker tensor whose factors are marginal × monomial, so it joins the core once those columns have
/// joined the factors.
/// </summary>
internal sealed class ConservativeCore(MomentConstraint constraint)
{
    // Less of a column's energy than this is the round-off of what the factor has already.
    private const double LeastNewShare = 1e-20;

    private readonly VelocityGrid _grid = constraint.Grid;
    private readonly int _terms = constraint.Layout.Order + 1;
    private readonly double[][] _marginals = Arrays(axis => constraint.Grid[axis].Count);
    private readonly double[][] _columns = Arrays(axis => constraint.Grid[axis].Count);

    // Each marginal × monomial in the orthonormal columns of its axis's factor.
    private readonly double[][] _coordinates = Arrays(axis =>
        TuckerTensor.MostTerms * TuckerTensor.MostRank(constraint.Grid, axis)
    );

    /// <summary>
    /// Leaves the corrected tensor in the cell and expanded in <paramref name="values"/>, and returns its moment error.
    /// </summary>
    public double Correct(ReadOnlySpan<double> original, CompressedCell cell, Span<double> values)
    {
        cell.Expand(values);
        Measurement measured = constraint.Measure(values, signed: true);
        double error = constraint.ErrorOf(measured);
        if (error <= MomentConstraint.Aim)
        {
            return error;
        }

        TakeMarginals(original);
        Fields.OuterProduct(constraint.Unit, _marginals[0], _marginals[1], _marginals[2], values);
        if (!constraint.TryLinearise(values, out CholeskyFactor factor))
        {
            return error;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            Extend(cell.Tucker, axis);
        }

        for (int step = 0; step < 12 && error > MomentConstraint.Aim; step++)
        {
            AddToCore(cell.Tucker, constraint.Correction(measured, factor));
            cell.Expand(values);
            measured = constraint.Measure(values, signed: true);
            error = constraint.ErrorOf(measured);
        }

        return error;
    }

    private static double[][] Arrays(Func<int, int> length) =>
        [.. Enumerable.Range(0, 3).Select(axis => new double[length(axis)])];

    private void TakeMarginals(ReadOnlySpan<double> f)
    {
        double[] x = _marginals[0];
        double[] y = _marginals[1];
        double[] z = _marginals[2];
        Array.ForEach(_marginals, Array.Clear);
        ReadOnlySpan<double> wx = _grid.X.ScaledWeights;
        ReadOnlySpan<double> wy = _grid.Y.ScaledWeights;
        ReadOnlySpan<double> wz = _grid.Z.ScaledWeights;
        for (int k = 0; k < z.Length; k++)
        {
            for (int j = 0; j < y.Length; j++, f = f[x.Length..])
            {
                double row = 0;
                double across = wy[j] * wz[k];
                for (int i = 0; i < x.Length; i++)
                {
                    double value = Math.Abs(f[i]) / constraint.Unit;
                    x[i] += across * value;
                    row += wx[i] * value;
                }

                y[j] += wz[k] * row;
                z[k] += wy[j] * row;
            }
        }
    }

    // Gram–Schmidt, twice for each column, since most of one usually lies in the factor already.
    private void Extend(TuckerTensor tucker, int axis)
    {
        Span<double> column = _columns[axis];
        Frame frame = constraint.Frame;
        int rank = tucker.Ranks[axis];
        int most = TuckerTensor.MostRank(_grid, axis);
        Array.Clear(_coordinates[axis]);
        for (int power = 0; power < _terms; power++)
        {
            for (int i = 0; i < column.Length; i++)
            {
                column[i] =
                    _marginals[axis][i]
                    * Math.Pow((_grid[axis].ScaledNodes[i] - frame.Centre[axis]) / frame.Scale[axis], power);
            }

            Span<double> coordinates = _coordinates[axis].AsSpan(power * most, most);
            double whole = ShortVector.Dot(column, column);
            for (int k = 0; k < 2 * rank; k++)
            {
                Span<double> direction = tucker.Factor(axis, rank).Column(k % rank);
                double along = ShortVector.Dot(direction, column);
                coordinates[k % rank] += along;
                ShortVector.AddScaled(-along, direction, column);
            }

            double rest = ShortVector.Dot(column, column);
            if (rank < most && rest > LeastNewShare * whole)
            {
                coordinates[rank] = Math.Sqrt(rest);
                Fields.Scale(column, 1 / coordinates[rank], tucker.Factor(axis, rank + 1).Column(rank++));
            }
        }

        tucker.Resize(axis, rank);
    }

    private void AddToCore(TuckerTensor tucker, ReadOnlySpan<double> coefficients)
    {
        Matrix x = Coordinates(tucker, 0);
        Matrix y = Coordinates(tucker, 1);
        Matrix z = Coordinates(tucker, 2);
        Span<double> byPower = stackalloc double[_terms];
        Span<double> core = tucker.Core;
        for (int row = 0; row < y.Rows * z.Rows; row++)
        {
            byPower.Clear();
            for (int i = 0; i < coefficients.Length; i++)
            {
                (int a, int b, int c) = constraint.Layout.Powers[i];
                byPower[a] += coefficients[i] * y[row % y.Rows, b] * z[row / y.Rows, c];
            }

            for (int a = 0; a < _terms; a++)
            {
                ShortVector.AddScaled(constraint.Unit * byPower[a], x.Column(a), core.Slice(row * x.Rows, x.Rows));
            }
        }
    }

    private Matrix Coordinates(TuckerTensor tucker, int axis) =>
        new(_coordinates[axis], tucker.Ranks[axis], _terms, TuckerTensor.MostRank(_grid, axis));
}
