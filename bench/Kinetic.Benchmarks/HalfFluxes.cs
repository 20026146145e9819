namespace Kinetic.Benchmarks;

/// <summary>A whole cell's half-range fluxes, a direction after another.</summary>
internal sealed class HalfFluxes(int order, int dimensions)
{
    private readonly int _count = Moments.Count(order);
    private readonly double[] _positive = new double[dimensions * Moments.Count(order)];
    private readonly double[] _negative = new double[dimensions * Moments.Count(order)];

    /// <summary>Whether some flux has a sign that no f could give it.</summary>
    public bool HasWrongSign => Enumerable.Range(0, _positive.Length).Any(IsWrong);

    /// <summary>A closure's, summed over its pieces.</summary>
    public static (FlowResult Result, HalfFluxes Fluxes) Solve(
        FlowClosure flow,
        VelocityPieces pieces,
        double[] moments,
        double[] state
    )
    {
        double[] positive = new double[flow.Dimensions * moments.Length];
        double[] negative = new double[positive.Length];
        FlowResult result = flow.Solve(moments, state, positive, negative);
        HalfFluxes sums = new(flow.Order, flow.Dimensions);
        for (int axis = 0; axis < flow.Dimensions; axis++)
        {
            pieces.Sum(positive.AsSpan(axis * moments.Length, moments.Length), sums.Along(axis, isPositive: true));
            pieces.Sum(negative.AsSpan(axis * moments.Length, moments.Length), sums.Along(axis, isPositive: false));
        }

        return (result, sums);
    }

    /// <summary>Those of some f, and each flux's sum of magnitudes. No term changes its sign within an octant.</summary>
    public static (HalfFluxes Fluxes, double[] Sizes) Sum(VelocityGrid grid, int order, int dimensions, double[] f)
    {
        double[] Cuts(VelocityAxis axis) => axis.Count > 1 ? [0] : [];
        VelocityPieces octants = new(grid, Cuts(grid.X), Cuts(grid.Y), Cuts(grid.Z));
        double[] moments = Moments.Of(octants, f, order + 1);
        HalfFluxes fluxes = new(order, dimensions);
        double[] sizes = new double[fluxes._positive.Length];
        for (int octant = 0; octant < octants.Count; octant++)
        {
            for (int place = 0; place < sizes.Length; place++)
            {
                (int axis, int[] powers) = fluxes.Describe(place);
                powers[axis]++;
                double flux = moments[
                    (octant * Moments.Count(order + 1)) + Moments.IndexOf(powers[0], powers[1], powers[2])
                ];
                bool isPositive = ((octant >> axis) & 1) == 1;
                (isPositive ? fluxes._positive : fluxes._negative)[place] += flux;
                sizes[place] += Math.Abs(flux);
            }
        }

        return (fluxes, sizes);
    }

    /// <summary>The worst error of any flux, over its size.</summary>
    public double DistanceFrom(HalfFluxes right, double[] sizes) =>
        sizes
            .Select(
                (size, i) =>
                {
                    double up = Math.Abs(_positive[i] - right._positive[i]);
                    double down = Math.Abs(_negative[i] - right._negative[i]);
                    return up + down == 0 ? 0 : Math.Max(up, down) / size;
                }
            )
            .Max();

    private Span<double> Along(int axis, bool isPositive) =>
        (isPositive ? _positive : _negative).AsSpan(axis * _count, _count);

    private (int Axis, int[] Powers) Describe(int place)
    {
        (int a, int b, int c) = Moments.PowersOf(place % _count);
        return (place / _count, [a, b, c]);
    }

    private bool IsWrong(int place)
    {
        (int axis, int[] powers) = Describe(place);
        bool isSigned = powers[(axis + 1) % 3] % 2 == 0 && powers[(axis + 2) % 3] % 2 == 0;
        return isSigned
            && (_positive[place] < 0 || (powers[axis] % 2 == 0 ? _negative[place] > 0 : _negative[place] < 0));
    }
}
