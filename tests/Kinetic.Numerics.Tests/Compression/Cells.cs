namespace Kinetic.Tests;

/// <summary>Distributions to compress, and the checks that every moment-exact form must pass.</summary>
internal static class Cells
{
    public static TheoryData<string> Names =>
        [
            "smooth",
            "filaments",
            "signed",
            "balanced",
            "holes",
            "tiny",
            "huge",
            "noise",
            "spike",
            "line",
            "plane",
            "thin",
        ];

    public static (VelocityGrid Grid, double[] F) Make(string name)
    {
        VelocityGrid grid = name switch
        {
            "line" => new(VelocityAxis.Uniform(1500, -5, 5)),
            "plane" => new(VelocityAxis.Uniform(40, -5, 5), VelocityAxis.Point, VelocityAxis.Uniform(33, -5, 5)),
            "thin" => new(
                VelocityAxis.Uniform(2, -1, 1),
                VelocityAxis.Uniform(50, -5, 5),
                VelocityAxis.Uniform(3, -1, 2)
            ),
            _ => GridTests.Uneven,
        };

        Random random = new(9);
        double[] ripple = Naive.Sample(grid, (x, y, z) => Math.Sin((2 * x) + (1.5 * y) - z));
        return (
            grid,
            [
                .. Naive
                    .Lumps(grid)
                    .Select(
                        (value, node) =>
                            name switch
                            {
                                "filaments" => value * (1.05 + ripple[node]),
                                "signed" => value * (0.7 + ripple[node]),
                                "balanced" => value * ripple[node],
                                "holes" => value < 1e-4 ? 0 : value,
                                "tiny" => value * 1e-250,
                                "huge" => value * 1e200,
                                "noise" => random.NextDouble(),
                                "spike" => node == 777 ? 5 : 0,
                                _ => value,
                            }
                    ),
            ]
        );
    }

    public static double[] Expand(this CompressedCell cell)
    {
        double[] f = new double[cell.Grid.Count];
        cell.Expand(f);
        return f;
    }

    public static double[] AssertKeeps(
        this CompressedCell cell,
        double[] original,
        int order,
        CompressionResult result,
        double tolerance = double.MaxValue
    )
    {
        double[] f = cell.Expand();
        Naive.AssertAtMost(1e-12, Naive.MomentError(cell.Grid, f, Naive.MomentsOf(cell.Grid, original, order)));
        Naive.AssertAtMost(tolerance, Naive.L2(f, original));
        Naive.AssertNear(Naive.L2(f, original), result.Error, 1e-6, 1e-15);
        Assert.True(cell.Form == CellForm.Tucker || original.Min() < 0 || f.Min() >= 0);
        Assert.True(result.Status != CompressionStatus.Lossless || f.SequenceEqual(original));
        return f;
    }
}
