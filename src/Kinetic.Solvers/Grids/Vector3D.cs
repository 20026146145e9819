namespace Kinetic.Solvers;

/// <summary>A vector in velocity space.</summary>
/// <param name="X">Along vx.</param>
/// <param name="Y">Along vy.</param>
/// <param name="Z">Along vz.</param>
public readonly record struct Vector3D(double X, double Y = 0, double Z = 0)
{
    internal double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    internal double Length => Math.Sqrt(Dot(this));

    internal double Dot(Vector3D other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal Vector3D Cross(Vector3D other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    internal Vector3D Times(double factor) => new(factor * X, factor * Y, factor * Z);

    internal Vector3D Plus(Vector3D other, double factor = 1) =>
        new(X + (factor * other.X), Y + (factor * other.Y), Z + (factor * other.Z));

    internal static Vector3D Of(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    internal static Vector3D Along(int axis, double length = 1) =>
        new(axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0);
}
