using Kinetic.Solvers;

namespace Bgk;

/// <summary>The reference (DVM): a cell keeps f at every node, so it needs no closure.</summary>
internal sealed class DiscreteVelocitySolver(Flow flow) : Scheme(flow, f => f)
{
    private readonly MomentCalculator _calculator = new(flow.Grid, order: 2);
    private readonly Maxwellian _maxwellian = new(flow.Grid);
    private readonly double[] _moments = new double[Moments.Count(2)];

    public override ReadOnlySpan<double> MomentsOf(int cell)
    {
        _calculator.Compute(Unknowns[cell], _moments);
        return _moments;
    }

    protected override void FindFluxes()
    {
        ReadOnlySpan<double> vx = Flow.Grid.X.Nodes;
        for (int cell = 0; cell < Flow.Cells; cell++)
        {
            double[] f = Unknowns[cell];
            double[] rightward = Rightward[cell];
            double[] leftward = Leftward[cell];
            for (int node = 0; node < f.Length; )
            {
                foreach (double speed in vx)
                {
                    (speed > 0 ? rightward : leftward)[node] = speed * f[node];
                    node++;
                }
            }
        }
    }

    protected override void FindEquilibrium(ReadOnlySpan<double> moments, Span<double> equilibrium) =>
        _maxwellian.Discrete(moments, equilibrium);

    // Only ratios of masses are used, and every node has the same weight.
    protected override double Mass(double[] unknowns) => unknowns.Sum();
}
