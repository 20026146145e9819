using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Kinetic.Cli.Study;

/// <summary>The subjects and settings of the study by Oblapenko et al., with our own methods beside theirs.</summary>
internal static class Experiments
{
    /// <summary>The paper's ε.</summary>
    public const double Threshold = 1e-7;

    public const string ThresholdSubject = "mott-smith";

    private static readonly int[] Orders = [4, 6];
    private static readonly int[] Ranks = [1, 2, 4, 8];
    private static readonly double[] Tolerances = [1e-1, 1e-2, 1e-3, 1e-4];
    private static readonly double[] ModelLambdas = [0, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5];
    private static readonly double[] DataLambdas = [0, 1e-8, 1e-6, 1e-4, 1e-2, 1, 10, 100];

    public static Subject[] Models() =>
        [Model("maxwell", 4, 20), Model("druyvesteyn", 4, 20), Model(ThresholdSubject, 10, 25)];

    /// <summary>
    /// As the paper does: the grid mapped to [−1, 1]³ and the density scaled to 1. Null if the density is not positive.
    /// </summary>
    public static Subject? Data(string name, string key, string format, VelocityGrid grid, double[] f)
    {
        VelocityGrid unit = new(ToUnit(grid.X), ToUnit(grid.Y), ToUnit(grid.Z));
        TensorPrimitives.Divide(f, Math.Abs(TensorPrimitives.MaxMagnitude(f)), f);
        double density = Moments.Of(unit, f, order: 0)[0];
        TensorPrimitives.Divide(f, density, f);
        return density > 1e-100
            ? new Subject(name, key, unit, f, CellViews.Peak(unit, f)[2], IsSymmetric: false)
            {
                Note =
                    $"{format}; {grid} nodes. The methods see them mapped to [−1, 1]³ at density 1, and the slices show their own axes.",
                OwnGrid = grid,
            }
            : null;
    }

    public static IEnumerable<Trial> OnModel(Subject subject)
    {
        // Threshold 0 gives the errors before thresholding, which the closure table lists.
        double[] Thresholds(int order) =>
            subject.Key == ThresholdSubject && order == 6
                ? [0, 1e-8, Threshold, 1e-6, 1e-5, 1e-4, 1e-3]
                : [0, Threshold];
        return
        [
            .. from order in Orders
            from threshold in Thresholds(order)
            from lambda in ModelLambdas
            select new Trial(subject, Approach.Entropy, order, lambda, threshold),
            .. from approach in (Approach[])[Approach.Recovery, Approach.EntropicRecovery, Approach.Tucker]
            from order in Orders
            from rank in Ranks
            select new Trial(subject, approach, order, rank),
            .. Coded(subject),
        ];
    }

    public static IEnumerable<Trial> OnData(Subject subject) =>
        [
            .. from order in ClosedOrders(subject.Grid)
            from lambda in DataLambdas
            select new Trial(subject, Approach.Entropy, order, lambda, Threshold),
            .. from order in Orders
            from lambda in DataLambdas
            select new Trial(subject, Approach.Divergence, order, lambda, Threshold),
            .. from order in (int[])[.. Orders, 10]
            from rank in Ranks
            select new Trial(subject, Approach.Recovery, order, rank),
            .. from order in ClosedOrders(subject.Grid)
            from rank in Ranks
            select new Trial(subject, Approach.EntropicRecovery, order, rank),
            .. from order in Orders
            from rank in (int[])[.. Ranks, 16, 32, 64]
            select new Trial(subject, Approach.Tucker, order, rank),
            .. Coded(subject),
        ];

    // A closure needs more nodes than its order along each axis that is used.
    private static IEnumerable<int> ClosedOrders(VelocityGrid grid) =>
        Orders.Where(order => Enum.GetValues<Axis>().All(axis => grid[axis].Count == 1 || grid[axis].Count > order));

    private static IEnumerable<Trial> Coded(Subject subject) =>
        from order in Orders
        from tolerance in Tolerances
        select new Trial(subject, Approach.Coded, order, tolerance);

    private static Subject Model(string name, double extent, int slice)
    {
        VelocityGrid grid = VelocityGrid.Cube(40, -extent, extent);
        return new Subject(
            name,
            name,
            grid,
            SampleCommand.Model(name)(grid),
            slice,
            IsSymmetric: name != ThresholdSubject
        )
        {
            Note = $"{grid} nodes on ±{extent}.",
        };
    }

    private static VelocityAxis ToUnit(VelocityAxis axis)
    {
        double middle = (axis.Nodes[0] + axis.Nodes[^1]) / 2;
        double half = axis.Nodes[^1] - middle;
        return axis.Count == 1
            ? VelocityAxis.Point
            : new VelocityAxis(
                [.. axis.Nodes.ToArray().Select(v => (v - middle) / half)],
                [.. axis.Weights.ToArray().Select(weight => weight / half)]
            );
    }
}
