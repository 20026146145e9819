namespace Kinetic.Solvers.Grids.Rules;

/// <summary>
/// The Gauss rule of a weight function, from the recurrence of its orthonormal polynomials:
/// b[k + 1]·p[k + 1] = (x − a[k])·p[k] − b[k]·p[k − 1].
/// </summary>
/// <remarks>The weights that it returns are divided by the weight function, so that they integrate f itself.</remarks>
internal sealed class GaussRule
{
    /// <summary>The most nodes of a rule. Its fastest is then 15 thermal speeds out.</summary>
    public const int MaxCount = 64;

    private readonly double[] _a;
    private readonly double[] _b;
    private readonly Func<double, double> _weight;

    // b[0] is the root of the weight's mass.
    private GaussRule(double[] a, double[] b, Func<double, double> weight)
    {
        _a = a;
        _b = b;
        _weight = weight;
    }

    /// <summary>For the weight 1 from −1 to 1.</summary>
    public static (double[] Nodes, double[] Weights) Legendre(int count) =>
        Symmetric(count, k => k == 0 ? Math.Sqrt(2) : k / Math.Sqrt((4.0 * k * k) - 1), _ => 1);

    /// <summary>For the weight exp(−x²/2).</summary>
    public static (double[] Nodes, double[] Weights) Hermite(int count) =>
        Symmetric(count, k => k == 0 ? Math.Pow(2 * Math.PI, 0.25) : Math.Sqrt(k), Bell);

    /// <summary>For the weight exp(−x²/2) where x is positive. Its recurrence has no closed form.</summary>
    public static (double[] Nodes, double[] Weights) HalfRangeHermite(int count)
    {
        // Stieltjes's procedure, on Legendre panels that are finest toward 0, where the polynomials turn fastest.
        const int Panels = 40;
        const double End = 24;
        (double[] unit, double[] unitWeights) = Legendre(32);
        (double X, double Mass)[] points =
        [
            .. from panel in Enumerable.Range(0, Panels)
            from i in Enumerable.Range(0, unit.Length)
            let s = (panel + ((1 + unit[i]) / 2)) / Panels
            select (End * s * s, End * s * unitWeights[i] / Panels * Bell(End * s * s)),
        ];
        double[] a = new double[count];
        double[] b = new double[count];
        double[] before = new double[points.Length];
        double[] now = Array.ConvertAll(points, point => Math.Sqrt(point.Mass));
        for (int k = 0; k < count; k++)
        {
            b[k] = Math.Sqrt(now.Sum(value => value * value));
            now = Array.ConvertAll(now, value => value / b[k]);
            a[k] = now.Select((value, i) => value * value * points[i].X).Sum();
            double[] next = [.. now.Select((value, i) => ((points[i].X - a[k]) * value) - (b[k] * before[i]))];
            before = now;
            now = next;
        }

        return new GaussRule(a, b, Bell).Solve();
    }

    private static double Bell(double x) => Math.Exp(-x * x / 2);

    // Exact mirror images let a closure skip half of an axis.
    private static (double[] Nodes, double[] Weights) Symmetric(
        int count,
        Func<int, double> b,
        Func<double, double> weight
    )
    {
        (double[] x, double[] w) = new GaussRule(
            new double[count],
            [.. Enumerable.Range(0, count).Select(b)],
            weight
        ).Solve();
        return (
            [.. x.Select((node, i) => (node - x[^(i + 1)]) / 2)],
            [.. w.Select((own, i) => (own + w[^(i + 1)]) / 2)]
        );
    }

    private (double[] Nodes, double[] Weights) Solve()
    {
        // Gershgorin's bound on the eigenvalues of the recurrence, which are the nodes.
        double reach = _a.Max(Math.Abs) + (2 * _b.Max());
        double[] nodes =
        [
            .. Enumerable.Range(0, _a.Length).Select(i => Bisection.Find(-reach, reach, x => CountBelow(x) > i)),
        ];
        return (nodes, Array.ConvertAll(nodes, x => 1 / (SumOfSquares(x) * _weight(x))));
    }

    // Sturm's count of the nodes below x.
    private int CountBelow(double x)
    {
        int count = 0;
        double pivot = double.PositiveInfinity;
        for (int k = 0; k < _a.Length; k++)
        {
            pivot = _a[k] - x - (_b[k] * _b[k] / pivot);
            count += double.IsNegative(pivot) ? 1 : 0;
        }

        return count;
    }

    // Its inverse at a node is that node's weight, to full precision however small.
    private double SumOfSquares(double x)
    {
        double sum = 0;
        double before = 0;
        double unscaled = 1;
        for (int k = 0; k < _a.Length; k++)
        {
            double now = unscaled / _b[k];
            sum += now * now;
            unscaled = ((x - _a[k]) * now) - (_b[k] * before);
            before = now;
        }

        return sum;
    }
}
