using Kinetic.Solvers;

namespace Bgk;

/// <summary>The moment method: a cell keeps its moments, and the closure gives their fluxes.</summary>
internal sealed class MomentSolver : Scheme
{
    private readonly ClosureBatch _batch;
    private readonly Maxwellian _maxwellian;
    private readonly double[][] _warmStarts;
    private readonly Action<ClosureSolver, int> _closeCell;
    private int _failures;

    public MomentSolver(Flow flow, int order, double lambda = 0, int threads = 0)
        : base(flow, f => Moments.Of(flow.Grid, f, order))
    {
        _batch = new ClosureBatch(flow.Grid, order, threads);
        _maxwellian = new Maxwellian(flow.Grid);
        _warmStarts = [.. Unknowns.Select(_ => new double[_batch.StateLength])];
        ClosureOptions options = new() { Lambda = lambda };

        // Made once, so that the time loop allocates nothing.
        _closeCell = (solver, cell) =>
        {
            ClosureResult result = solver.Solve(Unknowns[cell], options, _warmStarts[cell]);
            solver.GetHalfRangeFluxes(Axis.X, Rightward[cell], Leftward[cell]);
            if (result.Status != ClosureStatus.Converged)
            {
                Interlocked.Increment(ref _failures);
            }
        };
    }

    /// <summary>The closures so far that were not as asked. Their fluxes were still usable.</summary>
    public int Failures => _failures;

    public override ReadOnlySpan<double> MomentsOf(int cell) => Unknowns[cell];

    protected override void FindFluxes() => _batch.ForEach(Flow.Cells, _closeCell);

    protected override void FindEquilibrium(ReadOnlySpan<double> moments, Span<double> equilibrium) =>
        _maxwellian.DiscreteMoments(moments, equilibrium);

    protected override double Mass(double[] unknowns) => unknowns[0];
}
