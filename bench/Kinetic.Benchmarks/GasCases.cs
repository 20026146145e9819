using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Benchmarks;

/// <summary>The closure and the collisions of a cell and step, in a nitrogen shock. Argon gets the same moments.</summary>
internal static class GasCases
{
    private const int Steps = 200;
    private const double Time = 0.1;

    public static Contender[] Nitrogen(CollisionModel argon) => [Stepping(null), Stepping(argon)];

    /// <param name="monatomic">Null for nitrogen.</param>
    private static Contender Stepping(CollisionModel? monatomic)
    {
        Flow flow = RealShocks.Nitrogen(mach: 5);
        FlowBatch closure = new(flow.Pieces, new FlowOptions { Dimensions = 1, Threads = 1 });
        RotationalCollisions rotation = new(flow.Pieces, flow.Order, threads: 1);
        CollisionBatch collisions = new(flow.Pieces, flow.Order, monatomic ?? default, threads: 1);
        double[][] steps = TwoSteps(flow);
        double[][] arrays = Solver.Arrays(3, steps[0].Length);
        double[] states = new double[flow.Side * closure.StateLength];
        FlowResult[] results = new FlowResult[flow.Side];
        ClosureStatus[] statuses = new ClosureStatus[flow.Side];
        return new("", () => Array.ForEach(steps, Step), steps.Length * flow.Side);

        Span2D<double> Rows(double[] values) => new(values, flow.Side, values.Length / flow.Side);
        Span2D<double> Gas(int array) => Rows(arrays[array])[.., ..closure.MomentCount];
        Span2D<double> Energy(int array) => Rows(arrays[array])[.., closure.MomentCount..];

        void Step(double[] unknowns)
        {
            unknowns.CopyTo(arrays[0], 0);
            if (monatomic is null)
            {
                closure.SolveAlong(
                    Gas(0),
                    Rows(states),
                    default,
                    Gas(1),
                    Gas(2),
                    results,
                    new(Energy(0), Energy(1), Energy(2))
                );
                rotation.Relax(Gas(0), Energy(0), [Time], statuses);
            }
            else
            {
                closure.Solve(Gas(0), Rows(states), Gas(1), Gas(2), results);
                collisions.Relax(Gas(0), [Time], statuses);
            }
        }
    }

    private static double[][] TwoSteps(Flow flow)
    {
        RotatingMoments solver = new(flow, new RotationModel());
        double[][] steps = new double[2][];
        for (int step = 0; step < Steps; step++)
        {
            solver.Step();
            steps[step % 2] = [.. Enumerable.Range(0, flow.Side).SelectMany(cell => solver[cell].ToArray())];
        }

        return steps;
    }
}
