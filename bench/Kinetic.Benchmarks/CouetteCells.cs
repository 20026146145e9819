using Flows;

namespace Kinetic.Benchmarks;

/// <summary>Every step of the whole Couette run at order 4, in five cells from the wall to the middle.</summary>
internal sealed class CouetteCells
{
    private const int Order = 4;
    private static readonly Flow Couette = Catalogue.Couette.Whole;
    private static readonly int[] Watched = [0, 6, 12, 18, 24];
    private readonly List<double[]> _cells = [];
    private readonly ClosureSolver _solver = new(Couette.Grid, Order);

    public CouetteCells()
    {
        MomentSolver run = new(Couette, Order, tolerance: 0);
        for (int step = 0; step < Couette.Steps; step++, run.Step())
        {
            _cells.AddRange(Watched.Select(cell => run.MomentsOf(cell).ToArray()));
        }
    }

    /// <summary>Returns whether the cell converged.</summary>
    public delegate bool WarmSolve(double[] moments, Span<double> state);

    public VelocityGrid Grid => _solver.Grid;

    /// <summary>A few cells from all over the run.</summary>
    public double[][] Spread => [.. _cells.Where((_, i) => i % 376 == 187)];

    /// <summary>Some steps from the middle of the run, each with the five cells repeated to make so many.</summary>
    public double[] Steps(int steps, int cells) =>
        [
            .. from step in _cells.Chunk(Watched.Length).Skip(Couette.Steps / 4).Take(steps)
            from cell in Enumerable.Range(0, cells)
            from moment in step[cell % step.Length]
            select moment,
        ];

    /// <summary>Closes them all in turn, each with its own state, by default with <see cref="ClosureSolver"/>.</summary>
    public Contender Replay(WarmSolve? solve = null, int? stateLength = null)
    {
        int length = stateLength ?? _solver.StateLength;
        double[] states = new double[Watched.Length * length];
        solve ??= (moments, state) => _solver.Solve(moments, default, state).Status == ClosureStatus.Converged;
        return new("", Run, _cells.Count);

        void Run()
        {
            Array.Clear(states);
            for (int i = 0; i < _cells.Count; i++)
            {
                if (!solve(_cells[i], states.AsSpan(i % Watched.Length * length, length)))
                {
                    throw new ArithmeticException("A timed solve did not converge.");
                }
            }
        }
    }
}
