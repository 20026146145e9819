using System.Numerics.Tensors;

namespace Flows;

/// <summary>
/// Second order in space: moves each half-range flux from its cell's centre to the face that it crosses, along a slope
/// with van Albada's limiter. That needs no further closure.
/// </summary>
/// <remarks>
/// One limiter serves all of a flux's values, which then stay the moments of a sum of the neighbours' f. At a front,
/// where that sum could be negative, a cell goes back to first order.
/// </remarks>
internal sealed class Slopes(Mesh mesh, int dimensions, int side, int length)
{
    // The largest difference between neighbours, relative to a flux, that is no front.
    private const double Smooth = 0.25;

    // Van Albada's bias, of order Δx³. Without it every smooth crest is clipped, which acts as a viscosity.
    private readonly double _slight = Math.Pow(side, -3);

    private readonly double[][] _moved = Solver.Arrays(mesh.Count, dimensions * length);
    private readonly bool[] _isFlat = new bool[mesh.Count];
    private readonly double[] _behind = new double[length];
    private readonly double[] _ahead = new double[length];

    public void Reset() => Array.Clear(_isFlat);

    /// <summary>Takes every flux through a cell's faces at first order. False if they already are.</summary>
    public bool FlattenAround(int cell)
    {
        bool isChanged = Flatten(cell);
        for (int axis = 0; axis < dimensions; axis++)
        {
            isChanged |= Flatten(mesh.Below(cell, axis)) | Flatten(mesh.Above(cell, axis));
        }

        return isChanged;
    }

    /// <param name="fluxes">Each cell's, a direction after another.</param>
    /// <param name="sign">+1 for the upper faces, and −1 for the lower.</param>
    public void MoveToFaces(double[][] fluxes, int sign)
    {
        for (int cell = 0; cell < mesh.Count; cell++)
        {
            fluxes[cell].CopyTo(_moved[cell], 0);
            for (int axis = 0; axis < dimensions && !_isFlat[cell]; axis++)
            {
                // Beside a boundary, the next cell's slope serves.
                int middle =
                    mesh.Below(cell, axis) < 0 ? mesh.Above(cell, axis)
                    : mesh.Above(cell, axis) < 0 ? mesh.Below(cell, axis)
                    : cell;
                if (
                    middle >= 0
                    && mesh.Below(middle, axis) is >= 0 and int below
                    && mesh.Above(middle, axis) is >= 0 and int above
                )
                {
                    Range part = (axis * length)..((axis + 1) * length);
                    AddSlope(
                        _moved[cell].AsSpan(part),
                        0.5 * sign,
                        fluxes[below].AsSpan(part),
                        fluxes[middle].AsSpan(part),
                        fluxes[above].AsSpan(part)
                    );
                }
            }
        }

        for (int cell = 0; cell < mesh.Count; cell++)
        {
            (fluxes[cell], _moved[cell]) = (_moved[cell], fluxes[cell]);
        }
    }

    private bool Flatten(int cell)
    {
        if (cell < 0 || _isFlat[cell])
        {
            return false;
        }

        _isFlat[cell] = true;
        return true;
    }

    private void AddSlope(Span<double> flux, double share, Span<double> below, Span<double> middle, Span<double> above)
    {
        TensorPrimitives.Subtract<double>(middle, below, _behind);
        TensorPrimitives.Subtract<double>(above, middle, _ahead);
        double behind = TensorPrimitives.SumOfSquares<double>(_behind);
        double ahead = TensorPrimitives.SumOfSquares<double>(_ahead);
        double size = TensorPrimitives.SumOfSquares<double>(middle);
        double slight = _slight * size;
        double agreement = ((2 * TensorPrimitives.Dot<double>(_behind, _ahead)) + slight) / (behind + ahead + slight);
        if (agreement > 0 && Math.Max(behind, ahead) < Smooth * Smooth * size)
        {
            TensorPrimitives.Add<double>(_behind, _ahead, _ahead);
            TensorPrimitives.MultiplyAdd<double>(_ahead, 0.5 * share * agreement, flux, flux);
        }
    }
}
