namespace Kinetic.Benchmarks;

/// <summary>A collision step of each model, over cells that are far from equilibrium.</summary>
internal static class CollisionCases
{
    private const int Order = 4;
    private const int Cells = 64;

    public static Contender[] AgainstBgk(CollisionModel model, int nodes) =>
        [Relaxing(model, nodes), Relaxing(CollisionModel.Bgk, nodes)];

    public static Contender Relaxing(CollisionModel model, int nodes)
    {
        VelocityGrid grid = VelocityGrid.Cube(nodes, -7, 7);
        CollisionTarget collisions = new(grid, Order, model);
        double[][] cells = [.. Enumerable.Range(0, Cells).Select(cell => Mixture(grid, (double)cell / Cells))];
        double[] moments = new double[collisions.MomentCount];
        return new("", Run, Cells);

        void Run()
        {
            foreach (double[] cell in cells)
            {
                cell.CopyTo(moments, 0);
                if (collisions.Relax(moments, time: 0.3) != ClosureStatus.Converged)
                {
                    throw new ArithmeticException("A timed step did not converge.");
                }
            }
        }
    }

    private static double[] Mixture(VelocityGrid grid, double share)
    {
        Maxwellian maxwellian = new(grid);
        double[] fast = new double[Moments.Count(Order)];
        double[] hot = new double[fast.Length];
        maxwellian.MomentsOf(new GasState(1 - share, new(1, 0.4, -0.2), 1), fast);
        maxwellian.MomentsOf(new GasState(0.1 + share, new(0.1, 0, 0.1), 1.4), hot);
        return [.. fast.Zip(hot, (a, b) => a + b)];
    }
}
