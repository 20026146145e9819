using System.Numerics.Tensors;

namespace Flows;

/// <summary>
/// Upwind transport, then collisions. A cell's unknowns are its moments or its whole f; the scheme is the same, so the
/// two solvers differ only by the closure.
/// </summary>
internal abstract class Solver
{
    private const double Thin = 0.03;

    private readonly int _length;
    private Transport? _transport;
    private Slopes? _slopes;
    private double[][]? _before;
    private double[][]? _unmoved;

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
            Move(slopes: null);
            Collide(Flow.TimeStep);
            return;
        }

        // Heun's method, between two half steps of collisions.
        Collide(Flow.TimeStep / 2);
        Copy(Unknowns, _before ??= Arrays(Mesh.Count, _length));
        MoveWithSlopes();
        MoveWithSlopes();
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

    /// <summary>Whether a cell's unknowns are those of some gas.</summary>
    protected abstract bool IsSound(int cell);

    protected abstract double DensityOf(int cell);

    protected abstract void Collide(int cell, double time);

    private static void Copy(double[][] source, double[][] destination)
    {
        for (int cell = 0; cell < source.Length; cell++)
        {
            source[cell].CopyTo(destination[cell], 0);
        }
    }

    private void Collide(double time)
    {
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            Collide(cell, time);
        }
    }

    /// <summary>Where the slopes leave a cell unsound, it takes the move again with first order around that cell.</summary>
    private void MoveWithSlopes()
    {
        _slopes ??= new Slopes(Mesh, Flow.Dimensions, _length);
        _slopes.Reset();
        FlattenNearVacuum(_slopes);
        Copy(Unknowns, _unmoved ??= Arrays(Mesh.Count, _length));
        while (true)
        {
            Move(_slopes);
            bool isChanged = false;
            for (int cell = 0; cell < Mesh.Count; cell++)
            {
                isChanged |= !IsSound(cell) && _slopes.FlattenAround(cell);
            }

            if (!isChanged)
            {
                return;
            }

            Copy(_unmoved, Unknowns);
        }
    }

    // A gas that has expanded far is on few nodes. Its moments are barely feasible, and any slope may push them out.
    private void FlattenNearVacuum(Slopes slopes)
    {
        double densest = 0;
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            densest = Math.Max(densest, DensityOf(cell));
        }

        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            if (DensityOf(cell) < Thin * densest)
            {
                slopes.FlattenAround(cell);
            }
        }
    }

    private void Move(Slopes? slopes)
    {
        Transport transport = _transport ??= new Transport(Flow, Mesh, _length);
        for (int cell = 0; cell < Mesh.Count; cell++)
        {
            FindFluxes(cell, transport.Positive[cell], transport.Negative[cell]);
        }

        slopes?.MoveToFaces(transport.Positive, +1);
        slopes?.MoveToFaces(transport.Negative, -1);
        for (int face = 0; face < Mesh.Faces.Length; face++)
        {
            FindEntering(face, transport.Leaving(face), transport.Entering[face]);
        }

        transport.Advance(Unknowns);
    }
}
