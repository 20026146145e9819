using Kinetic.Solvers;

namespace Flows;

/// <summary>How a step is taken.</summary>
internal enum Scheme
{
    /// <summary>Upwind transport, then collisions.</summary>
    FirstOrder,

    /// <summary>Second order: Heun's method with limited slopes, between two half steps of collisions.</summary>
    Split,

    /// <summary>Second order for dense gas: the same slopes, with collisions in the implicit stages of ARS(2,2,2).</summary>
    Imex,
}

/// <summary>What lies beyond a face: a diffuse wall with this gas's temperature and velocity, or this gas flowing in.</summary>
internal sealed record Boundary(GasState Gas, bool IsWall = false)
{
    public static Boundary Vacuum { get; } = new(default(GasState));

    public static Boundary Wall(double temperature, Vector3D velocity = default) =>
        new(new GasState(1, velocity, temperature), IsWall: true);
}

/// <summary>A flow on a row, a square or a cube of cells, whose corner is at the origin.</summary>
/// <param name="Name">What the command calls it.</param>
/// <param name="Pieces">The velocities. With no cut, the moment method closes the whole grid.</param>
/// <param name="Dimensions">Those of space.</param>
/// <param name="Side">The cells along each of them.</param>
/// <param name="Length">The extent of each.</param>
internal sealed record Flow(string Name, VelocityPieces Pieces, int Dimensions, int Side, double Length = 1)
{
    /// <summary>The gas at a point at first.</summary>
    public required Func<Vector3D, GasState> Start { get; init; }

    /// <summary>The boundary at a point outside the gas, or null where there is gas or the flow is periodic.</summary>
    public Func<Vector3D, Boundary?> Outside { get; init; } = _ => null;

    /// <summary>p/μ at a density and a temperature.</summary>
    public Func<double, double, double> CollisionRate { get; init; } = (_, _) => 0;

    public bool HasCollisions => CollisionRate(1, 1) > 0;

    public CollisionModel Model { get; init; }

    /// <summary>That of a body force, along axes that are not cut.</summary>
    public Vector3D Acceleration { get; init; }

    public required double EndTime { get; init; }

    /// <summary>The order of moments that suits the pieces.</summary>
    public int Order { get; init; } = 3;

    /// <summary>Those that its pieces have to cover.</summary>
    public GasState[] Gases { get; init; } = [];

    /// <summary>Even nodes that suit a closure of the whole grid.</summary>
    public VelocityGrid? EvenGrid { get; init; }

    /// <summary>On the grid's fastest node, at first order. Second order takes half.</summary>
    public double Courant { get; init; } = 0.9;

    /// <summary>The steps at first order, if runs on several grids are to share them.</summary>
    public int? SharedSteps { get; init; }

    public Scheme Scheme { get; init; }

    public VelocityGrid Grid => Pieces.Grid;

    /// <summary>The same flow with no cuts, on even nodes.</summary>
    public Flow Whole => On(EvenGrid ?? Grid);

    public double CellSize => Length / Side;

    public int Steps =>
        (SharedSteps ?? (int)Math.Ceiling((EndTime / LongestStep) - 1e-9)) * (Scheme == Scheme.FirstOrder ? 1 : 2);

    public double TimeStep => EndTime / Steps;

    public double LongestStep =>
        Courant * CellSize / Enumerable.Range(0, Dimensions).Sum(axis => Fastest(Grid[(Axis)axis]));

    /// <summary>The same flow on a grid with no cuts.</summary>
    public Flow On(VelocityGrid grid) => this with { Pieces = new VelocityPieces(grid) };

    /// <summary>The same flow on more pieces. How much that changes it shows its error.</summary>
    public Flow Refined(int refinement) =>
        refinement == 0 ? this : this with { Pieces = VelocityPieces.Covering(Gases, Dimensions, Order, refinement) };

    /// <summary>How often collisions occur in a cell, as p/μ. It is 0 where there is no gas to speak of.</summary>
    public double RateOf(ReadOnlySpan<double> m)
    {
        double perDensity = 1 / m[0];
        double energy = m[4] + m[7] + m[9] - (((m[1] * m[1]) + (m[2] * m[2]) + (m[3] * m[3])) * perDensity);
        return m[0] > 0 && energy > 0 ? CollisionRate(m[0], energy * perDensity / 3) : 0;
    }

    private static double Fastest(VelocityAxis axis) => Math.Max(-axis.Nodes[0], axis.Nodes[^1]);
}
