namespace Kinetic.Tests;

/// <summary>
/// One piece's closure from its definition, with no background, frame or factor: maximum entropy on the first few axes,
/// and that f₀ times a polynomial for each power of the others.
/// </summary>
internal sealed class NaivePiece
{
    private readonly int _order;
    private readonly int _axes;
    private readonly double[] _moments;
    private readonly double[] _mean;
    private readonly (double[] V, double Weight)[] _nodes;
    private readonly double[] _f;

    public NaivePiece(VelocityGrid grid, int axes, int order, double[] moments)
    {
        (_order, _axes, _moments) = (order, axes, moments);
        _mean = [.. Enumerable.Range(0, 3).Select(axis => moments[1 + axis] / moments[0])];
        VelocityGrid marginal = new(grid.X, axes > 1 ? grid.Y : null, axes > 2 ? grid.Z : null);
        _nodes = [.. Naive.Nodes(marginal).Select(node => (new[] { node.X, node.Y, node.Z }, node.Weight))];
        ClosureSolver solver = new(marginal, order);
        double[] own = [.. moments.Select((moment, i) => Split(Powers(i)).Other.Sum() == 0 ? moment : 0)];
        Assert.Equal(ClosureStatus.Converged, solver.Solve(own).Status);
        _f = new double[marginal.Count];
        solver.GetDistribution(_f);
    }

    /// <summary>Each moment of f under a weight, which depends only on the axes that have entropy.</summary>
    public double[] Sum(Func<double[], double> weight)
    {
        double[] shift = [.. _mean.Select((mean, axis) => axis < _axes ? 0 : mean)];
        double[] central = new double[_moments.Length];
        Moments.FromCentral(_moments, new(-shift[0], -shift[1], -shift[2]), central);
        double[] sums = new double[central.Length];
        foreach (
            IGrouping<string, int> group in Enumerable
                .Range(0, central.Length)
                .GroupBy(i => string.Join(',', Split(Powers(i)).Other))
        )
        {
            double[][] terms =
            [
                .. group.Select(i => _nodes.Select(node => Monomial(Split(Powers(i)).Own, node.V)).ToArray()),
            ];
            double Dot(double[] a, double[] b, Func<double[], double> by) =>
                _nodes.Select((node, n) => node.Weight * _f[n] * a[n] * b[n] * by(node.V)).Sum();
            double[] coefficients = Solve([
                .. terms.Zip(group, (a, i) => terms.Select(b => Dot(a, b, _ => 1)).Append(central[i]).ToArray()),
            ]);
            foreach ((double[] a, int i) in terms.Zip(group))
            {
                sums[i] = terms.Zip(coefficients, (b, coefficient) => coefficient * Dot(a, b, weight)).Sum();
            }
        }

        Moments.FromCentral(sums, new(shift[0], shift[1], shift[2]), sums);
        Assert.Equal(Moments.Count(_order), sums.Length);
        return sums;
    }

    private static int[] Powers(int index) =>
        [Moments.PowersOf(index).A, Moments.PowersOf(index).B, Moments.PowersOf(index).C];

    private static double Monomial(int[] powers, double[] v) =>
        powers.Zip(v, (power, x) => Math.Pow(x, power)).Aggregate(1.0, (a, b) => a * b);

    // Gauss–Jordan on a positive definite matrix with its right side.
    private static double[] Solve(double[][] rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            double[] pivot = rows[i] = [.. rows[i].Select(value => value / rows[i][i])];
            rows = [.. rows.Select(row => row == pivot ? row : row.Zip(pivot, (a, b) => a - (row[i] * b)).ToArray())];
        }

        return [.. rows.Select(row => row[^1])];
    }

    private (int[] Own, int[] Other) Split(int[] powers) => (powers[.._axes], powers[_axes..]);
}
