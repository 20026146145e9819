using Kinetic.Solvers;

namespace Flows;

/// <summary>The test flows, in a monatomic gas. Temperature is k·T/m.</summary>
internal static class Catalogue
{
    private static readonly double SoundSpeed = Math.Sqrt(5.0 / 3);
    private static readonly GasState Still = new(1, default, 1);

    /// <summary>A shock tube between two walls.</summary>
    public static Flow Sod { get; } =
        new("sod", VelocityGrid.Cube(21, -5, 5), 400, 1, 1.0 / 400)
        {
            Start = (x, _) => x < 0.5 ? new(1, default, 0.5) : new(0.125, default, 0.4),
            Outside = Between(Boundary.Wall(0.5), Boundary.Wall(0.4)),
            CollisionRate = (density, temperature) => density * Math.Sqrt(2 * temperature) / 0.02,
            EndTime = 0.1,
            Courant = 0.8,
        };

    /// <summary>Strong shear between two walls.</summary>
    public static Flow Couette { get; } =
        new("couette", VelocityGrid.Cube(16, -6, 6), 50, 1, 1.0 / 50)
        {
            Start = (x, _) => new(1, new(0, (2 * x) - 1), 0.5),
            Outside = Between(Boundary.Wall(0.5, new(0, -1)), Boundary.Wall(0.5, new(0, 1))),
            CollisionRate = (density, temperature) => density * Math.Sqrt(2 * temperature) / 0.3,
            EndTime = 10,
            Courant = 0.8,
        };

    /// <summary>A box whose lid slides.</summary>
    public static Flow Cavity { get; } =
        Square("cavity", VelocityGrid.Cube(16, -5, 5), knudsen: 0.1, endTime: 2, (_, _) => Still) with
        {
            Outside = (x, y) => IsInSquare(x, y) ? null : Boundary.Wall(1, new(y > 1 ? 0.3 : 0)),
        };

    /// <summary>Taylor and Green's periodic vortices. The drift along z leaves no mirror symmetry.</summary>
    public static Flow Vortex { get; } =
        Square("vortex", VelocityGrid.Cube(20, -5.5, 5.5), knudsen: 0.02, endTime: 0.5, (x, y) =>
            new(
                1,
                new(
                    0.5 * double.SinPi(2 * x) * double.CosPi(2 * y),
                    -0.5 * double.CosPi(2 * x) * double.SinPi(2 * y),
                    0.4
                ),
                1
            )
        );

    /// <summary>A hot, dense spot in a periodic box.</summary>
    public static Flow Blast { get; } =
        Square("blast", VelocityGrid.Cube(20, -7, 7), knudsen: 0.02, endTime: 0.4, (x, y) =>
        {
            double spot = Math.Exp(-(Math.Pow(x - 0.5, 2) + Math.Pow(y - 0.5, 2)) / 0.02);
            return new(1 + (3 * spot), new(0, 0, 0.4), 1 + spot);
        });

    /// <summary>Mach 5 past a warm block.</summary>
    public static Flow Block { get; } =
        Square("block", Box(20, (-10, 14), (-12, 12), (-12, 12)), knudsen: 0.1, endTime: 0.3, (_, _) => Stream(5)) with
        {
            Outside = (x, y) =>
                !IsInSquare(x, y) ? new Boundary(Stream(5))
                : x is > 0.35 and < 0.5 && y is > 0.35 and < 0.65 ? Boundary.Wall(1.5)
                : null,
        };

    /// <summary>Mach 1 through a slit, into vacuum.</summary>
    public static Flow Jet { get; } =
        Square("jet", Box(16, (-4, 7), (-5.5, 5.5), (-5, 5)), knudsen: 0.1, endTime: 0.6, (_, _) => default) with
        {
            Outside = (x, y) =>
                IsInSquare(x, y) ? null
                : x < 0 && y is > 0.4 and < 0.6 ? new Boundary(Stream(1))
                : Boundary.Vacuum,
        };

    /// <summary>Two streams that cross in vacuum, with no collisions.</summary>
    public static Flow Beams { get; } =
        Square("beams", Box(16, (-4.5, 8.5), (-4.5, 8.5), (-5, 5)), double.PositiveInfinity, endTime: 0.4, (_, _) =>
            default
        ) with
        {
            Outside = (x, y) =>
                IsInSquare(x, y) ? null
                : x < 0 && y is > 0.3 and < 0.5 ? new Boundary(Still with { Velocity = new(4) })
                : y < 0 && x is > 0.3 and < 0.5 ? new Boundary(Still with { Velocity = new(0, 4) })
                : Boundary.Vacuum,
        };

    public static IReadOnlyList<Flow> All =>
        [Shock(mach: 4, nodes: 24), Sod, Couette, Cavity, Vortex, Blast, Block, Jet, Beams];

    /// <summary>A standing shock in argon, between two inflows, for 1,000 steps. Lengths are upstream mean free paths.</summary>
    /// <param name="mach">The upstream Mach number.</param>
    /// <param name="nodes">The nodes on each axis.</param>
    /// <param name="isDrifting">Whether the gas also moves across the shock. The grid stays, so no symmetry is left.</param>
    public static Flow Shock(double mach, int nodes, bool isDrifting = true)
    {
        const int Cells = 80;
        const double CellSize = 0.6;

        // Rankine and Hugoniot, for γ = 5/3.
        double compression = 4 * mach * mach / ((mach * mach) + 3);
        double pressure = ((5 * mach * mach) - 1) / 4;
        GasState before = Stream(mach);
        GasState after = new(compression, new(before.Velocity.X / compression), pressure / compression);
        VelocityGrid grid = VelocityGrid.Covering([before, after], nodes);

        Vector3D drift = isDrifting ? new(0, 0.37, -0.22) : default;
        before = before with { Velocity = drift with { X = before.Velocity.X } };
        after = after with { Velocity = drift with { X = after.Velocity.X } };
        double viscosity = 5 * Math.Sqrt(2 * Math.PI) / 16;
        Flow flow = new("shock", grid, Cells, 1, CellSize)
        {
            Start = (x, _) => x < 48 * CellSize ? before : after,
            Outside = Between(new Boundary(before), new Boundary(after), Cells * CellSize),
            CollisionRate = (density, temperature) => density * Math.Pow(temperature, 1 - 0.81) / viscosity,
            EndTime = 0,
        };
        return flow with { EndTime = 1000 * flow.LongestStep };
    }

    public static Func<double, double, Boundary?> Between(Boundary left, Boundary right, double length = 1) =>
        (x, _) =>
            x < 0 ? left
            : x > length ? right
            : null;

    private static GasState Stream(double mach) => Still with { Velocity = new(mach * SoundSpeed) };

    private static bool IsInSquare(double x, double y) => x is > 0 and < 1 && y is > 0 and < 1;

    private static Flow Square(
        string name,
        VelocityGrid grid,
        double knudsen,
        double endTime,
        Func<double, double, GasState> start
    ) =>
        new(name, grid, 32, 32, 1.0 / 32)
        {
            Start = start,
            CollisionRate = (density, _) => density / knudsen,
            EndTime = endTime,
        };

    private static VelocityGrid Box(
        int nodes,
        (double From, double To) x,
        (double From, double To) y,
        (double From, double To) z
    ) =>
        new(
            VelocityAxis.Uniform(nodes, x.From, x.To),
            VelocityAxis.Uniform(nodes, y.From, y.To),
            VelocityAxis.Uniform(nodes, z.From, z.To)
        );
}
