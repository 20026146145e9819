using CsCheck;

namespace Kinetic.Tests;

/// <summary>Changing the coordinates of a problem does the same to its answer.</summary>
public class InvarianceTests
{
    private static readonly VelocityGrid Grid = GridTests.Uneven;
    private static readonly Gen<(int Seed, int Order, double Lambda)> Problems = Gen.Select(
        Gen.Int[0, 9999],
        Gen.Int[2, 6],
        Seeded.Among(0, 1e-6, 1e-3)
    );

    [Fact]
    public void ScalingVelocityAndDensity() =>
        Gen.Select(Problems, Gen.Double[-6, 7], Gen.Double[-200, 30])
            .ForAll(20, each =>
            {
                (int seed, int order, double lambda) = each.Item1;
                double speed = Math.Pow(10, each.Item2);
                double height = Math.Pow(10, each.Item3);
                VelocityGrid scaled = new(Map(Grid.X, speed, 0), Map(Grid.Y, speed, 0), Map(Grid.Z, speed, 0));
                double[] f = Naive.Lumps(Grid, seed);
                double[] answer = Close(scaled, [.. f.Select(value => value * height)], order, lambda * height);
                Naive.AssertAtMost(
                    1e-7,
                    Naive.L2([.. answer.Select(value => value / height)], Close(Grid, f, order, lambda))
                );
            });

    [Fact]
    public void Shifting() =>
        Gen.Select(Problems, Gen.Double[-3, 3].Array[3])
            .ForAll(20, each =>
            {
                ((int seed, int order, double lambda), double[] shift) = each;
                VelocityGrid shifted = new(
                    Map(Grid.X, 1, shift[0]),
                    Map(Grid.Y, 1, shift[1]),
                    Map(Grid.Z, 1, shift[2])
                );
                double[] f = Naive.Lumps(Grid, seed);
                Naive.AssertAtMost(1e-7, Naive.L2(Close(shifted, f, order, lambda), Close(Grid, f, order, lambda)));
            });

    [Fact]
    public void PermutingTheAxes() =>
        Gen.Select(Problems, Gen.Shuffle(Enumerable.Range(0, 3).ToArray()))
            .ForAll(20, each =>
            {
                (int seed, int order, double lambda) = each.Item1;
                int[] axes = [.. each.Item2];
                VelocityGrid turned = new(Grid[axes[0]], Grid[axes[1]], Grid[axes[2]]);
                int[] steps = [1, Grid.X.Count, Grid.X.Count * Grid.Y.Count];
                double[] Turn(double[] field) =>
                    [
                        .. from z in Enumerable.Range(0, turned.Z.Count)
                        from y in Enumerable.Range(0, turned.Y.Count)
                        from x in Enumerable.Range(0, turned.X.Count)
                        select field[(x * steps[axes[0]]) + (y * steps[axes[1]]) + (z * steps[axes[2]])],
                    ];

                double[] f = Naive.Lumps(Grid, seed);
                Naive.AssertAtMost(
                    1e-7,
                    Naive.L2(Close(turned, Turn(f), order, lambda), Turn(Close(Grid, f, order, lambda)))
                );
            });

    private static VelocityAxis Map(VelocityAxis axis, double scale, double shift) =>
        new(
            [.. axis.Nodes.ToArray().Select(v => (v * scale) + shift)],
            [.. axis.Weights.ToArray().Select(weight => weight * scale)]
        );

    private static double[] Close(VelocityGrid grid, double[] f, int order, double lambda) =>
        Closed.Converge(grid, Moments.Of(grid, f, order), new() { Lambda = lambda, Tolerance = 1e-12 }).F;
}
