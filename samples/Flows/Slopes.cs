using System.Numerics;
using System.Runtime.CompilerServices;
using Kinetic.Solvers;

namespace Flows;

/// <summary>
/// Second order in space: moves each half-range flux from its cell's centre to the face that it crosses, along a slope
/// with van Leer's limiter. That needs no further closure.
/// </summary>
/// <remarks>
/// Limiting each moment on its own does not keep them those of some f. So at a front, where neighbours are unlike, a
/// cell goes back to first order.
/// </remarks>
internal sealed class Slopes(Mesh mesh, int dimensions, int length)
{
    private const double MostRatio = 1.25;
    private const double MostSlip = 0.25;

    private readonly double[][] _moved = Solver.Arrays(mesh.Count, dimensions * length);

    /// <summary>The gas in each cell, which tells where the fronts are.</summary>
    public GasState[] Gases { get; } = new GasState[mesh.Count];

    /// <param name="fluxes">Each cell's, a direction after another.</param>
    /// <param name="sign">+1 for the upper faces, and −1 for the lower.</param>
    public void MoveToFaces(double[][] fluxes, int sign)
    {
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            for (int axis = 0; axis < dimensions; axis++)
            {
                Range part = (axis * length)..((axis + 1) * length);
                int below = mesh.Below(cell, axis);
                int above = mesh.Above(cell, axis);
                Span<double> moved = _moved[cell].AsSpan(part);
                fluxes[cell].AsSpan(part).CopyTo(moved);

                // Beside a boundary, the next cell's slope serves.
                int middle =
                    below < 0 ? above
                    : above < 0 ? below
                    : cell;
                if (middle >= 0 && IsSmooth(middle, axis))
                {
                    AddSlope(
                        moved,
                        0.5 * sign,
                        fluxes[mesh.Below(middle, axis)].AsSpan(part),
                        fluxes[middle].AsSpan(part),
                        fluxes[mesh.Above(middle, axis)].AsSpan(part)
                    );
                }
            }
        }

        for (int cell = 0; cell < mesh.Count; cell++)
        {
            (fluxes[cell], _moved[cell]) = (_moved[cell], fluxes[cell]);
        }
    }

    private static bool AreAlike(in GasState a, in GasState b)
    {
        double x = a.Velocity.X - b.Velocity.X;
        double y = a.Velocity.Y - b.Velocity.Y;
        double cooler = Math.Min(a.Temperature, b.Temperature);
        return Math.Max(a.Density, b.Density) < MostRatio * Math.Min(a.Density, b.Density)
            && Math.Max(a.Temperature, b.Temperature) < MostRatio * cooler
            && (x * x) + (y * y) < MostSlip * MostSlip * cooler;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSlope(
        Span<double> flux,
        double share,
        Span<double> below,
        Span<double> middle,
        Span<double> above
    )
    {
        Span<Vector<double>> wide = Transport.Wide(flux);
        for (int i = 0; i < wide.Length; i++)
        {
            Vector<double> here = Transport.Wide(middle)[i];
            wide[i] += share * Limit(here - Transport.Wide(below)[i], Transport.Wide(above)[i] - here);
        }

        for (int i = wide.Length * Vector<double>.Count; i < flux.Length; i++)
        {
            flux[i] += share * Limit(new(middle[i] - below[i]), new(above[i] - middle[i]))[0];
        }
    }

    // The harmonic mean of two differences, or 0 if their signs differ.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Limit(Vector<double> a, Vector<double> b) =>
        ((a * Vector.Abs(b)) + (Vector.Abs(a) * b)) / (Vector.Abs(a) + Vector.Abs(b) + new Vector<double>(1e-300));

    private bool IsSmooth(int cell, int axis)
    {
        int below = mesh.Below(cell, axis);
        int above = mesh.Above(cell, axis);
        return below >= 0 && above >= 0 && AreAlike(Gases[below], Gases[cell]) && AreAlike(Gases[cell], Gases[above]);
    }
}
