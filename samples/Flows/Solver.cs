using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Upwind transport, then collisions. A cell's unknowns are its moments or its whole f; the scheme is the same, so the
/// two solvers differ only by the closure.
/// </summary>
internal abstract class Solver
{
    private readonly int _length;
    private Transport? _transport;
    private double[][]? _before;

    /// <param name="flow">The flow.</param>
    /// <param name="length">The unknowns of a cell.</param>
    protected Solver(Flow flow, int length)
    {
        _length = length;
        Flow = flow;
        Mesh = new Mesh(flow);
        Unknowns = Arrays(Mesh.Count, length);
    }

    public Flow Flow { get; }

    public Mesh Mesh { get; }

    /// <summary>The numbers that a cell keeps from step to step.</summary>
    public abstract int ValuesPerCell { get; }

    protected double[][] Unknowns { get; }

    public static double[][] Arrays(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    public virtual void Step()
    {
        if (!Flow.IsSecondOrder)
        {
            Move();
            Collide(Flow.TimeStep);
            return;
        }

        // Heun's method, between two half steps of collisions.
        Collide(Flow.TimeStep / 2);
        _before ??= Arrays(Mesh.Count, _length);
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            Unknowns[cell].CopyTo(_before[cell], 0);
        }

        Move();
        Move();
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            TensorPrimitives.Lerp<double>(Unknowns[cell], _before[cell], 0.5, Unknowns[cell]);
        }

        Collide(Flow.TimeStep / 2);
    }

    /// <summary>A cell's moments, of order 3 or more if it has them, valid until the next call.</summary>
    public abstract ReadOnlySpan<double> MomentsOf(int cell);

    /// <summary>Writes a cell's half-range fluxes, a direction after another.</summary>
    protected abstract void FindFluxes(int cell, Span<double> positive, Span<double> negative);

    /// <summary>Writes the flux that enters through a boundary face, given the one that leaves.</summary>
    protected abstract void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering);

    protected abstract void Collide(int cell, double time);

    private void Collide(double time)
    {
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            Collide(cell, time);
        }
    }

    private void Move()
    {
        Transport transport = _transport ??= new Transport(Flow, Mesh, _length);
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            FindFluxes(cell, transport.Positive[cell], transport.Negative[cell]);
        }

        if (transport.Slopes is Slopes slopes)
        {
            for (int cell = 0; cell < Mesh.Count; cell++)
            {
                slopes.Gases[cell] = GasState.Of(MomentsOf(cell)[..10]);
            }

            slopes.MoveToFaces(transport.Positive, +1);
            slopes.MoveToFaces(transport.Negative, -1);
        }

        for (int face = 0; face < Mesh.Faces.Length; face++)
        {
            FindEntering(face, transport.Leaving(face), transport.Entering[face]);
        }

        transport.Advance(Unknowns);
    }
}
