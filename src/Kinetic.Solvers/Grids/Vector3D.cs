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
}
