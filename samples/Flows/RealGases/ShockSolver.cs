using Kinetic.Solvers;

namespace Flows;

/// <summary>A standing shock in a real gas, between two inflows. It may have several temperatures.</summary>
internal abstract class ShockSolver(Flow flow, int length) : Solver(flow, length)
{
    private readonly double[][] _inflows = Arrays(2, length);

    public override int ValuesPerCell => Unknowns[0].Length;

    /// <summary>The solves and collision steps that were not converged, as a share of all.</summary>
    public double FailedShare => (double)Failures / Math.Max(Calls, 1);

    private long Failures { get; set; }

    private long Calls { get; set; }

    /// <summary>Takes every step, and gives each quantity of <see cref="ProfileOf"/> in every cell.</summary>
    public double[][] Run()
    {
        for (int step = 0; step < Flow.Steps; step++)
        {
            Step();
        }

        double[][] cells = [.. Enumerable.Range(0, Mesh.Count).Select(ProfileOf)];
        return [.. cells[0].Select((_, quantity) => Array.ConvertAll(cells, cell => cell[quantity]))];
    }

    /// <summary>The densities of the species, and then the temperatures.</summary>
    protected abstract double[] ProfileOf(int cell);

    /// <summary>Fills every cell with its gas, and takes what flows in from the two at the ends.</summary>
    protected void Begin(Action<GasState, double[]> fill)
    {
        foreach ((double[] unknowns, Vector3D at) in Unknowns.Zip(Mesh.Centres))
        {
            fill(Flow.Start(at), unknowns);
        }

        double[] unused = new double[ValuesPerCell];
        FindFluxes(0, _inflows[0], unused);
        FindFluxes(Mesh.Count - 1, unused, _inflows[1]);
    }

    protected void Tally(ClosureStatus status)
    {
        Calls++;
        Failures += status == ClosureStatus.Converged ? 0 : 1;
    }

    protected override void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering) =>
        _inflows[Mesh.Faces[face].Side == WallSide.Lower ? 0 : 1].CopyTo(entering);

    protected override bool IsSound(int cell) => DensityOf(cell) > 0;

    protected override double DensityOf(int cell) => MomentsOf(cell)[0];
}
