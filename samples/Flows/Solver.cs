using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Upwind transport, collisions and forces. A cell's unknowns are its moments or its whole f; the scheme is the same, so the
/// two solvers differ only by the closure.
/// </summary>
internal abstract class Solver
{
    private const double Thin = 0.03;

    private readonly int _length;
    private readonly bool _hasCollisions;
    private Transport? _transport;
    private Slopes? _slopes;
    private double[][]? _carried;
    private double[][]? _unmoved;

    /// <param name="flow">The flow.</param>
    /// <param name="length">The unknowns of a cell.</param>
    protected Solver(Flow flow, int length)
    {
        _length = length;
        TimeStep = flow.TimeStep;
        _hasCollisions = flow.HasCollisions;
        Flow = flow;
        Mesh = new Mesh(flow);
        Unknowns = Arrays(Mesh.Count, length);
    }

    public Flow Flow { get; }

    public Mesh Mesh { get; }

    /// <summary>The numbers that a cell keeps from step to step.</summary>
    public abstract int ValuesPerCell { get; }

    protected double TimeStep { get; }

    protected double[][] Unknowns { get; }

    public static double[][] Arrays(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    public virtual void Step()
    {
        Kick(TimeStep / 2);
        switch (Flow.Scheme)
        {
            case Scheme.Split:
                StepSplit(TimeStep);
                break;
            case Scheme.Imex:
                StepImex(TimeStep);
                break;
            default:
                MoveAtFirstOrder(TimeStep);
                Collide(TimeStep, CollisionStep.Exact);
                break;
        }

        Kick(TimeStep / 2);
    }

    /// <summary>A cell's moments, of order 3 or more if it has them, valid until the next call.</summary>
    public abstract ReadOnlySpan<double> MomentsOf(int cell);

    protected virtual void MoveAtFirstOrder(double time) => Move(time, slopes: null);

    /// <summary>Writes a cell's half-range fluxes, a direction after another.</summary>
    protected abstract void FindFluxes(int cell, Span<double> positive, Span<double> negative);

    /// <summary>Writes the flux that enters through a boundary face, given the one that leaves.</summary>
    protected abstract void FindEntering(int face, ReadOnlySpan<double> leaving, Span<double> entering);

    /// <summary>Whether a cell's unknowns are those of some gas.</summary>
    protected abstract bool IsSound(int cell);

    protected abstract double DensityOf(int cell);

    protected abstract void Collide(int cell, double time, CollisionStep step);

    /// <summary>Changes the velocity of all the gas in a cell.</summary>
    protected virtual void Kick(int cell, Vector3D change) =>
        throw new NotSupportedException("This solver takes no force.");

    /// <summary>sum = keep·sum + factor·term.</summary>
    private static void Mix(double keep, double[][] sum, double factor, double[][] term)
    {
        for (int cell = 0; cell < sum.Length; cell++)
        {
            TensorPrimitives.Multiply<double>(sum[cell], keep, sum[cell]);
            TensorPrimitives.MultiplyAdd<double>(term[cell], factor, sum[cell], sum[cell]);
        }
    }

    private static void Copy(double[][] source, double[][] destination)
    {
        for (int cell = 0; cell < source.Length; cell++)
        {
            source[cell].CopyTo(destination[cell], 0);
        }
    }

    private void StepSplit(double dt)
    {
        double[][] start = _carried ??= Arrays(Mesh.Count, _length);
        Collide(dt / 2, CollisionStep.Exact);
        Copy(Unknowns, start);
        MoveWithSlopes(dt);
        MoveWithSlopes(dt);
        Mix(0.5, Unknowns, 0.5, start);
        Collide(dt / 2, CollisionStep.Exact);
    }

    /// <summary>
    /// ARS(2,2,2), of Ascher, Ruuth and Spiteri, with transport T and collisions Q:
    /// <code>
    /// U₁ = U₀ + γ·dt·T(U₀) + γ·dt·Q(U₁)
    /// U₂ = U₀ + δ·dt·T(U₀) + (1 − δ)·dt·T(U₁) + (1 − γ)·dt·Q(U₁) + γ·dt·Q(U₂)
    /// </code>
    /// T(U₀) and Q(U₁) are differences of the stages, so the last one needs only one sum of those to be carried.
    /// </summary>
    private void StepImex(double dt)
    {
        double gamma = 1 - Math.Sqrt(0.5);
        double delta = 1 - (1 / (2 * gamma));
        double[][] carried = _carried ??= Arrays(Mesh.Count, _length);
        Mix(0, carried, 1 - (delta / gamma), Unknowns);
        MoveWithSlopes(gamma * dt);
        Mix(1, carried, (delta + gamma - 1) / gamma, Unknowns);
        Collide(gamma * dt, CollisionStep.Implicit);
        Mix(1, carried, (1 - (2 * gamma)) / gamma, Unknowns);
        MoveWithSlopes((1 - delta) * dt);
        Mix(1, Unknowns, 1, carried);
        Collide(gamma * dt, CollisionStep.Implicit);
    }

    private void Kick(double time)
    {
        (double x, double y, double z) = Flow.Acceleration;
        for (int cell = 0; cell < Mesh.Count && Flow.Acceleration != default; cell++)
        {
            Kick(cell, new Vector3D(time * x, time * y, time * z));
        }
    }

    private void Collide(double time, CollisionStep step)
    {
        for (int cell = 0; cell < Mesh.Count && _hasCollisions; cell++)
        {
            Collide(cell, time, step);
        }
    }

    /// <summary>Where the slopes leave a cell unsound, it takes the move again with first order around that cell.</summary>
    private void MoveWithSlopes(double time)
    {
        _slopes ??= new Slopes(Mesh, Flow.Dimensions, Flow.Side, _length);
        _slopes.Reset();
        FlattenNearVacuum(_slopes);
        Copy(Unknowns, _unmoved ??= Arrays(Mesh.Count, _length));
        while (true)
        {
            Move(time, _slopes);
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

    private void Move(double time, Slopes? slopes)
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

        transport.Advance(Unknowns, time);
    }
}
