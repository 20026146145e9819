namespace Bgk;

/// <summary>
/// First-order upwind transport, then BGK relaxation. A cell's unknowns are its moments or its whole f; the scheme is
/// the same, so the two solvers differ only by the closure.
/// </summary>
internal abstract class Scheme
{
    private readonly double[] _leftWall;
    private readonly double[] _rightWall;
    private readonly double[] _equilibrium;

    /// <param name="flow">The flow.</param>
    /// <param name="unknownsOf">Turns a distribution into a cell's unknowns. It is linear.</param>
    protected Scheme(Flow flow, Func<double[], double[]> unknownsOf)
    {
        double[] Flux(Gas gas, Func<double, double> speed) =>
            unknownsOf([
                .. gas.On(flow.Grid).Select((f, node) => f * speed(flow.Grid.X.Nodes[node % flow.Grid.X.Count])),
            ]);

        Flow = flow;
        Unknowns =
        [
            .. Enumerable.Range(0, flow.Cells).Select(cell => unknownsOf(flow.Start(flow.Centre(cell)).On(flow.Grid))),
        ];
        _leftWall = Flux(flow.LeftWall, vx => Math.Max(vx, 0));
        _rightWall = Flux(flow.RightWall, vx => Math.Min(vx, 0));
        _equilibrium = new double[_leftWall.Length];
        Rightward = [.. Unknowns.Select(cell => new double[cell.Length])];
        Leftward = [.. Unknowns.Select(cell => new double[cell.Length])];
    }

    public Flow Flow { get; }

    public double[][] Unknowns { get; }

    /// <summary>Each cell's flux from its nodes with vx &gt; 0.</summary>
    protected double[][] Rightward { get; }

    protected double[][] Leftward { get; }

    public void Step()
    {
        FindFluxes();

        // A diffuse wall sends back as much mass as reaches it.
        int last = Flow.Cells - 1;
        double ratio = Flow.TimeStep * Flow.Cells;
        double left = -Mass(Leftward[0]) / Mass(_leftWall);
        double right = -Mass(Rightward[last]) / Mass(_rightWall);
        for (int cell = 0; cell <= last; cell++)
        {
            (double[] fromLeft, double leftScale) = cell == 0 ? (_leftWall, left) : (Rightward[cell - 1], 1);
            (double[] fromRight, double rightScale) = cell == last ? (_rightWall, right) : (Leftward[cell + 1], 1);
            double[] u = Unknowns[cell];
            double[] rightward = Rightward[cell];
            double[] leftward = Leftward[cell];
            for (int i = 0; i < u.Length; i++)
            {
                u[i] += ratio * ((leftScale * fromLeft[i]) + leftward[i] - rightward[i] - (rightScale * fromRight[i]));
            }

            Collide(cell);
        }
    }

    /// <summary>A cell's moments of order 2 or more, valid until the next call.</summary>
    public abstract ReadOnlySpan<double> MomentsOf(int cell);

    protected abstract void FindFluxes();

    protected abstract void FindEquilibrium(ReadOnlySpan<double> moments, Span<double> equilibrium);

    protected abstract double Mass(double[] unknowns);

    private void Collide(int cell)
    {
        ReadOnlySpan<double> moments = MomentsOf(cell);
        double share = Flow.Relaxation(moments);
        FindEquilibrium(moments, _equilibrium);
        double[] u = Unknowns[cell];
        for (int i = 0; i < u.Length; i++)
        {
            u[i] += share * (_equilibrium[i] - u[i]);
        }
    }
}
