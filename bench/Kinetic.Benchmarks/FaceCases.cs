using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Benchmarks;

/// <summary>What else a closure of pieces does, beside a solve along the axes. The cells are those of the cylinder's flow.</summary>
internal sealed class FaceCases
{
    // The flow is still changing after so many steps, as it is for most of a run.
    private const int Steps = 150;

    private readonly Cylinder _cylinder = new(Knudsen: 0.1, Rings: 8);
    private readonly FlowBatch _closure;
    private readonly double[][] _moments;
    private readonly double[] _copy;
    private readonly FlowResult[] _results;

    private FaceCases()
    {
        SteadyMoments solver = _cylinder.ByMoments();
        _moments = new double[2][];
        for (int step = 0; step < Steps; step++)
        {
            solver.Step();
            _moments[step % 2] = [.. solver.Unknowns];
        }

        _closure = new FlowBatch(_cylinder.Flow.Pieces, new FlowOptions { Dimensions = 2, Threads = 1 });
        _copy = new double[_moments[0].Length];
        _results = new FlowResult[solver.Mesh.Count];
    }

    public static Contender[] Oblique()
    {
        FaceCases cases = new();
        Edge[] edges = [.. cases._cylinder.Mesh.Edges.SelectMany(sides => sides)];
        double[] normals = [.. edges.SelectMany(edge => new[] { edge.Normal.X, edge.Normal.Y, 0 })];
        return [cases.Solving(PolarMesh.Sides, normals), cases.Solving(2, [])];
    }

    public static Contender[] Kick()
    {
        FaceCases cases = new();
        double[] change = [0.01, -0.02, 0];
        Contender kick = cases.Timing(states =>
            cases._closure.Accelerate(cases.Rows(cases._copy), cases.Rows(states), new(change, 1, 3), cases._results)
        );
        return [kick, cases.Solving(2, [])];
    }

    public static Contender[] Distribution()
    {
        FaceCases cases = new();
        double[] f = new double[cases._results.Length * cases._cylinder.Flow.Grid.Count];
        Contender nodes = cases.Timing(_ =>
            cases._closure.GetDistributions(cases.Rows(cases._copy), cases.Rows(f), cases._results)
        );
        return [nodes, cases.Solving(2, [])];
    }

    private Span2D<double> Rows(double[] values) => new(values, _results.Length, values.Length / _results.Length);

    private Contender Solving(int faces, double[] normals)
    {
        double[][] halves = Solver.Arrays(2, faces * _copy.Length);
        return Timing(states =>
            _closure.SolveAlong(Rows(_copy), Rows(states), Rows(normals), Rows(halves[0]), Rows(halves[1]), _results)
        );
    }

    /// <summary>Two steps of the flow take turns, so that no solve starts from its own answer.</summary>
    private Contender Timing(Action<double[]> work)
    {
        double[] states = new double[_results.Length * _closure.StateLength];
        return new("", Run, _moments.Length * _results.Length);

        void Run()
        {
            foreach (double[] moments in _moments)
            {
                moments.CopyTo(_copy, 0);
                work(states);
            }
        }
    }
}
