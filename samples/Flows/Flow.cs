using Kinetic.Solvers;

namespace Flows;

/// <summary>What lies beyond a face: a diffuse wall with this gas's temperature and velocity, or this gas flowing in.</summary>
internal sealed record Boundary(GasState Gas, bool IsWall = false)
{
    public static Boundary Vacuum { get; } = new(default(GasState));

    public static Boundary Wall(double temperature, Vector3D velocity = default) =>
        new(new GasState(1, velocity, temperature), IsWall: true);
}

/// <summary>A flow on a row or a rectangle of square cells, whose corner is at the origin.</summary>
internal sealed record Flow(string Name, VelocityGrid Grid, int Columns, int Rows, double CellSize)
{
    /// <summary>The gas at (x, y) at first.</summary>
    public required Func<double, double, GasState> Start { get; init; }

    /// <summary>The boundary at a point outside the gas, or null where there is gas or the flow is periodic.</summary>
    public Func<double, double, Boundary?> Outside { get; init; } = (_, _) => null;

    /// <summary>p/μ at a density and a temperature.</summary>
    public Func<double, double, double> CollisionRate { get; init; } = (_, _) => 0;

    public bool HasCollisions => CollisionRate(1, 1) > 0;

    public CollisionModel Model { get; init; }

    public required double EndTime { get; init; }

    /// <summary>On the grid's fastest node, at first order. Second order takes half.</summary>
    public double Courant { get; init; } = 0.9;

    public bool IsSecondOrder { get; init; }

    public int Dimensions => Rows > 1 ? 2 : 1;

    public int Steps => (int)Math.Ceiling((EndTime / LongestStep) - 1e-9) * (IsSecondOrder ? 2 : 1);

    public double TimeStep => EndTime / Steps;

    public double LongestStep => Courant * CellSize / (Fastest(Grid.X) + (Rows > 1 ? Fastest(Grid.Y) : 0));

    /// <summary>How often collisions occur in a cell, as p/μ.</summary>
    public double RateOf(ReadOnlySpan<double> m)
    {
        double perDensity = 1 / m[0];
        double energy = m[4] + m[7] + m[9] - (((m[1] * m[1]) + (m[2] * m[2]) + (m[3] * m[3])) * perDensity);
        return CollisionRate(m[0], energy * perDensity / 3);
    }

    private static double Fastest(VelocityAxis axis) => Math.Max(-axis.Nodes[0], axis.Nodes[^1]);
}
