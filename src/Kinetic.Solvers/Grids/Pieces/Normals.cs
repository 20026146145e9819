namespace Kinetic.Solvers.Grids.Pieces;

/// <summary>Checks the normal of a face.</summary>
internal static class Normals
{
    // A mesh in single precision has normals that are this far off.
    private const double LengthSlack = 1e-6;

    // Such as the sine of π.
    private const double RoundOff = 1e-12;

    /// <summary>Refuses a normal that is not of unit length, or that has a part along an axis beyond the flow's.</summary>
    public static Vector3D Check(Vector3D normal, int dimensions)
    {
        if (!(Math.Abs(normal.Dot(normal) - 1) <= 2 * LengthSlack))
        {
            throw Refusal(normal, $"must be of unit length, but its length is {normal.Length}");
        }

        for (int axis = dimensions; axis < 3; axis++)
        {
            if (Math.Abs(normal[axis]) > RoundOff)
            {
                throw Refusal(normal, $"has a part along {"xyz"[axis]}, but the flow has no such axis");
            }
        }

        return Within(normal, dimensions);
    }

    /// <summary>The same where only pieces are known. A flow can have the first axes that they cut at 0.</summary>
    public static Vector3D Check(Vector3D normal, VelocityPieces pieces)
    {
        int dimensions = 0;
        while (dimensions < 3 && (pieces.Count == 1 || pieces[dimensions].IsCutAtZero))
        {
            dimensions++;
        }

        return Check(normal, dimensions);
    }

    /// <summary>A normal that has been checked, without its round-off along the other axes.</summary>
    public static Vector3D Within(Vector3D normal, int dimensions) =>
        new(normal.X, dimensions > 1 ? normal.Y : 0, dimensions > 2 ? normal.Z : 0);

    private static ArgumentException Refusal(Vector3D n, FormattableString cause) =>
        new(FormattableString.Invariant($"The normal ({n.X}, {n.Y}, {n.Z}) {FormattableString.Invariant(cause)}."));
}
