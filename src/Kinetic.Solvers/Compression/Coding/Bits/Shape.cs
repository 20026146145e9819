namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>The lengths of an x-fastest block of values.</summary>
internal readonly record struct Shape(int X, int Y = 1, int Z = 1)
{
    public int Count => X * Y * Z;

    public int this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public static Shape Of(ReadOnlySpan<int> lengths) => new(lengths[0], lengths[1], lengths[2]);

    /// <summary>The distance between neighbours along an axis.</summary>
    public int Step(int axis) =>
        axis == 0 ? 1
        : axis == 1 ? X
        : X * Y;
}
