using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Upwind transport and BGK collisions on a body-fitted mesh. Only the steady state is wanted, so each cell takes the
/// longest step that it can.
/// </summary>
internal abstract class SteadySolver
{
    private readonly double[] _steps;
    private readonly double[] _entering;

    /// <param name="flow">Its velocities and collisions.</param>
    /// <param name="mesh">The mesh.</param>
    /// <param name="length">The unknowns of a cell.</param>
    protected SteadySolver(Flow flow, PolarMesh mesh, int length)
    {
        (Mesh, Length) = (mesh, length);
        _steps = [.. Enumerable.Range(0, mesh.Count).Select(cell => flow.Courant * mesh.LongestStep(cell, flow.Grid))];
        _entering = new double[length];
        Unknowns = new double[mesh.Count * length];
        Leaving = new double[PolarMesh.Sides * Unknowns.Length];
    }

    public PolarMesh Mesh { get; }

    /// <summary>Those of cell after cell.</summary>
    public double[] Unknowns { get; }

    protected int Length { get; }

    /// <summary>For each cell and side, the flux of the nodes that leave through it.</summary>
    protected double[] Leaving { get; }

    /// <summary>Takes a step in every cell, and returns the largest relative change of a density.</summary>
    public double Step()
    {
        FindLeaving();
        double change = 0;
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            double before = GasOf(cell).Density;
            for (int side = 0; side < PolarMesh.Sides; side++)
            {
                Edge edge = Mesh.Edges[cell][side];
                double ratio = _steps[cell] * edge.Length / Mesh.Areas[cell];
                ReadOnlySpan<double> entering =
                    edge.Beyond >= 0
                        ? LeavingOf(edge.Beyond, (side + 2) % PolarMesh.Sides)
                        : Entering(cell, side, _entering);
                TensorPrimitives.MultiplyAdd(LeavingOf(cell, side), -ratio, Of(cell), Of(cell));
                TensorPrimitives.MultiplyAdd(entering, ratio, Of(cell), Of(cell));
            }

            Collide(cell, _steps[cell]);
            change = Math.Max(change, Math.Abs((GasOf(cell).Density / before) - 1));
        }

        return change;
    }

    /// <summary>Steps until no density changes by more than a tolerance.</summary>
    /// <param name="tolerance">Of one step.</param>
    /// <param name="progress">Told the number of each step, and its change.</param>
    /// <exception cref="ArithmeticException">The flow has not settled after very many steps.</exception>
    public void Settle(double tolerance, Action<int, double>? progress = null)
    {
        const int MostSteps = 100_000;
        for (int step = 1; step <= MostSteps; step++)
        {
            double change = Step();
            progress?.Invoke(step, change);
            if (change < tolerance)
            {
                return;
            }
        }

        throw new ArithmeticException($"The flow has not settled after {MostSteps} steps.");
    }

    /// <summary>The force along x on a unit of the body's length, and the heat that it takes.</summary>
    public (double Drag, double Heat) Loads()
    {
        (double drag, double heat) = (0, 0);
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            foreach (
                (int side, Edge edge) in Mesh.Edges[cell].Index().Where(side => side.Item.Beyond == PolarMesh.Wall)
            )
            {
                WallLoad load = LoadOf(cell, side);
                drag += edge.Length * ((load.Pressure * edge.Normal.X) + load.Shear.X);
                heat += edge.Length * load.HeatFlux;
            }
        }

        return (drag, heat);
    }

    public abstract GasState GasOf(int cell);

    protected Span<double> Of(int cell) => Unknowns.AsSpan(cell * Length, Length);

    protected Span<double> LeavingOf(int cell, int side) =>
        Leaving.AsSpan(((cell * PolarMesh.Sides) + side) * Length, Length);

    protected abstract void FindLeaving();

    /// <summary>The flux into the gas through a side on the boundary. It may be written to the spare span.</summary>
    protected abstract ReadOnlySpan<double> Entering(int cell, int side, Span<double> spare);

    protected abstract WallLoad LoadOf(int cell, int side);

    protected abstract void Collide(int cell, double time);
}
