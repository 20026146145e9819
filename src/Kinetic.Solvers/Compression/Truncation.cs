using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// Where to cut a Tucker decomposition: at given ranks, or at a relative L2 error. The default is a tolerance of 1e-2.
/// </summary>
public readonly record struct Truncation
{
    private readonly double? _tolerance;
    private readonly int _x;
    private readonly int _y;
    private readonly int _z;

    private Truncation(double tolerance, int x, int y, int z)
    {
        _tolerance = tolerance;
        _x = x;
        _y = y;
        _z = z;
    }

    /// <summary>0 when cutting by rank.</summary>
    internal double Tolerance => _tolerance ?? Limits.UsualTolerance;

    /// <summary>The least ranks that keep the relative L2 error within a tolerance, from 1e-12 to 1.</summary>
    public static Truncation ToTolerance(double tolerance) =>
        Within(Guard.Range(tolerance, Limits.LeastTolerance, 1, "The tolerance"));

    /// <summary>At most this rank along every axis.</summary>
    public static Truncation ToRank(int rank) => ToRanks(rank, rank, rank);

    /// <summary>At most these ranks. One above the axis's length or the data's own rank is lowered to that.</summary>
    public static Truncation ToRanks(int x, int y, int z)
    {
        Guard.Range(Math.Min(x, Math.Min(y, z)), 1, double.MaxValue, "The rank");
        return new Truncation(0, x, y, z);
    }

    internal static Truncation Within(double tolerance) => new(tolerance, 0, 0, 0);

    internal void RequireRanks()
    {
        if (Tolerance > 0)
        {
            throw new ArgumentException("Low-rank moment recovery needs ranks, not a tolerance.");
        }
    }

    internal int MostRank(int axis) =>
        Tolerance > 0 ? int.MaxValue
        : axis == 0 ? _x
        : axis == 1 ? _y
        : _z;
}
