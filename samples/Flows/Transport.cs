using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers;

namespace Flows;

/// <summary>The finite-volume update. A face's flux is the positive flux of the cell below and the negative one of the cell above.</summary>
internal sealed class Transport(Flow flow, Mesh mesh, int length)
{
    /// <summary>What each cell's nodes with positive velocity carry, a direction after another.</summary>
    public double[][] Positive { get; } = Solver.Arrays(mesh.Count, flow.Dimensions * length);

    public double[][] Negative { get; } = Solver.Arrays(mesh.Count, flow.Dimensions * length);

    /// <summary>What comes in through each boundary face.</summary>
    public double[][] Entering { get; } = Solver.Arrays(mesh.Faces.Length, length);

    /// <summary>What goes out through a boundary face.</summary>
    public Span<double> Leaving(int face) =>
        Along(
            mesh.Faces[face].Side == WallSide.Lower ? Negative : Positive,
            mesh.Faces[face].Cell,
            (int)mesh.Faces[face].Axis
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double[][] unknowns, double time)
    {
        double ratio = time / flow.CellSize;
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            for (int axis = 0; axis < flow.Dimensions; axis++)
            {
                int below = mesh.Below(cell, axis);
                int above = mesh.Above(cell, axis);
                Add(
                    unknowns[cell],
                    ratio,
                    below < 0 ? Entering[~below] : Along(Positive, below, axis),
                    Along(Negative, cell, axis),
                    Along(Positive, cell, axis),
                    above < 0 ? Entering[~above] : Along(Negative, above, axis)
                );
            }
        }
    }

    private static Span<Vector<double>> Wide(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private Span<double> Along(double[][] fluxes, int cell, int axis) => fluxes[cell].AsSpan(axis * length, length);

    // The first two fluxes cross the lower face, and the last two the upper one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        Span<double> u,
        double ratio,
        Span<double> a,
        Span<double> b,
        Span<double> c,
        Span<double> d
    )
    {
        Span<Vector<double>> wide = Wide(u);
        Span<Vector<double>> wideA = Wide(a)[..wide.Length];
        Span<Vector<double>> wideB = Wide(b)[..wide.Length];
        Span<Vector<double>> wideC = Wide(c)[..wide.Length];
        Span<Vector<double>> wideD = Wide(d)[..wide.Length];
        for (int i = 0; i < wide.Length; i++)
        {
            wide[i] += ratio * (wideA[i] + wideB[i] - (wideC[i] + wideD[i]));
        }

        for (int i = wide.Length * Vector<double>.Count; i < u.Length; i++)
        {
            u[i] += ratio * (a[i] + b[i] - (c[i] + d[i]));
        }
    }
}
