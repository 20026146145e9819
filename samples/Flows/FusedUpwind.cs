using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Flows;

/// <summary>
/// The DVM's first-order transport, in place and in one pass over each cell. Cells come in order, and each leaves the
/// fluxes through its upper faces for its neighbours.
/// </summary>
internal sealed class FusedUpwind
{
    private readonly Mesh _mesh;
    private readonly Ghost[] _ghosts;
    private readonly double[][] _f;
    private readonly double[][] _courant;
    private readonly double[] _faceX;
    private readonly double[][] _facesY;
    private readonly double[][] _facesZ;

    // A periodic flow's first cells have moved by the time that its last ones need them.
    private readonly double[]?[] _unmoved;

    public FusedUpwind(Flow flow, Mesh mesh, NodeSpeeds speeds, Ghost[] ghosts, double[][] f)
    {
        int nodes = speeds.Weights.Length;
        double ratio = flow.TimeStep / flow.CellSize;
        _mesh = mesh;
        _ghosts = ghosts;
        _f = f;
        _courant = Array.ConvertAll(speeds.Signed[..flow.Dimensions], axis => Array.ConvertAll(axis, v => v * ratio));
        _faceX = new double[nodes];
        _facesY = Solver.Arrays(flow.Dimensions > 1 ? flow.Side : 0, nodes);
        _facesZ = Solver.Arrays(flow.Dimensions > 2 ? flow.Side * flow.Side : 0, nodes);
        bool IsFirst(int cell) => Enumerable.Range(0, flow.Dimensions).Any(axis => mesh.Below(cell, axis) > cell);
        _unmoved = [.. Enumerable.Range(0, mesh.Count).Select(cell => IsFirst(cell) ? new double[nodes] : null)];
    }

    public void Move(int cell)
    {
        double[] f = _f[cell];
        if (_unmoved[cell] is double[] copy)
        {
            f.CopyTo(copy, 0);
        }

        Direction x = Begin(cell, 0, _faceX);
        if (_courant.Length == 1)
        {
            Move<One>(f, x, x, x);
            return;
        }

        (int column, int row, _) = _mesh.Places[cell];
        Direction y = Begin(cell, 1, _facesY[column]);
        if (_courant.Length == 2)
        {
            Move<Two>(f, x, y, y);
        }
        else
        {
            Move<Three>(f, x, y, Begin(cell, 2, _facesZ[column + (row * _facesY.Length)]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move<TDimensions>(double[] f, Direction x, Direction y, Direction z)
    {
        bool hasY = typeof(TDimensions) != typeof(One);
        bool hasZ = typeof(TDimensions) == typeof(Three);
        int i = 0;
        for (; i + Vector<double>.Count <= f.Length; i += Vector<double>.Count)
        {
            Vector<double> here = Load(f, i);
            Vector<double> gain = x.Gain(here, i);
            gain = hasY ? gain + y.Gain(here, i) : gain;
            gain = hasZ ? gain + z.Gain(here, i) : gain;
            Store(here + gain, f, i);
        }

        for (; i < f.Length; i++)
        {
            f[i] += x.Gain(f[i], i) + (hasY ? y.Gain(f[i], i) : 0) + (hasZ ? z.Gain(f[i], i) : 0);
        }
    }

    // Every array has a value for each node, so one test of the index serves them all.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(double[] values, int i) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)i);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> wide, double[] values, int i) =>
        wide.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)i);

    /// <summary>Makes sure that a face holds the flux below a cell, which no earlier cell has left at the start of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Direction Begin(int cell, int axis, double[] face)
    {
        double[] f = _f[cell];
        int below = _mesh.Below(cell, axis);
        int above = _mesh.Above(cell, axis);
        if (below < 0 || below > cell)
        {
            double[] lower = below < 0 ? _ghosts[~below].F : _f[below];
            new Direction(_courant[axis], face, f, 1).Fill(lower, below < 0 ? _ghosts[~below].ScaleFor(f) : 1);
        }

        return above < 0
            ? new Direction(_courant[axis], face, _ghosts[~above].F, _ghosts[~above].ScaleFor(f))
            : new Direction(_courant[axis], face, above > cell ? _f[above] : _unmoved[above]!, 1);
    }

    private readonly struct One;

    private readonly struct Two;

    private readonly struct Three;

    /// <summary>One direction of a cell: the flux through a face, and the f above it with its scale.</summary>
    private readonly struct Direction(double[] courant, double[] face, double[] above, double scale)
    {
        /// <summary>What flows in less what flows out. It moves the face from below the cell to above it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Gain(Vector<double> here, int i)
        {
            Vector<double> speed = Load(courant, i);
            Vector<double> flux =
                speed
                * Vector.ConditionalSelect(
                    Vector.GreaterThan(speed, Vector<double>.Zero),
                    here,
                    scale * Load(above, i)
                );
            Vector<double> gain = Load(face, i) - flux;
            Store(flux, face, i);
            return gain;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Gain(double here, int i)
        {
            double before = face[i];
            face[i] = courant[i] * (courant[i] > 0 ? here : scale * above[i]);
            return before - face[i];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(double[] below, double belowScale)
        {
            int i = 0;
            for (; i + Vector<double>.Count <= below.Length; i += Vector<double>.Count)
            {
                Gain(belowScale * Load(below, i), i);
            }

            for (; i < below.Length; i++)
            {
                Gain(belowScale * below[i], i);
            }
        }
    }
}
