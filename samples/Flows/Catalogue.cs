using Kinetic.Solvers;

namespace Flows;

/// <summary>The test flows, in a monatomic gas, each with the pieces that we would advise. Temperature is k·T/m.</summary>
internal static class Catalogue
{
    public static readonly GasState Still = new(1, default, 1);

    /// <summary>A shock tube between two walls. Its thin, fast precursor needs more slabs than a slow flow does.</summary>
    public static Flow Sod { get; } =
        new("sod", SodPieces(), 1, 400)
        {
            Start = at => at.X < 0.5 ? new(1, default, 0.5) : new(0.125, default, 0.4),
            Outside = Between(Boundary.Wall(0.5), Boundary.Wall(0.4)),
            CollisionRate = (density, temperature) => density * Math.Sqrt(2 * temperature) / 0.02,
            Gases = [new(1, default, 0.5), new(0.125, new(0.7), 0.7)],
            EndTime = 0.1,
            Courant = 0.8,
            EvenGrid = VelocityGrid.Cube(21, -5, 5),
        };

    /// <summary>Strong shear between two walls, which heats the gas.</summary>
    public static Flow Couette { get; } =
        new("couette", VelocityPieces.Covering([new(1, new(0, -1), 0.5), new(1, new(0, 1), 0.5), Still], 1), 1, 50)
        {
            Start = at => new(1, new(0, (2 * at.X) - 1), 0.5),
            Outside = Between(Boundary.Wall(0.5, new(0, -1)), Boundary.Wall(0.5, new(0, 1))),
            CollisionRate = (density, temperature) => density * Math.Sqrt(2 * temperature) / 0.3,
            Gases = [new(1, new(0, -1), 0.5), new(1, new(0, 1), 0.5), Still],
            EndTime = 10,
            Courant = 0.8,
            EvenGrid = VelocityGrid.Cube(16, -6, 6),
            Order = 4,
        };

    /// <summary>A box whose lid slides.</summary>
    public static Flow Cavity { get; } =
        Square("cavity", [Still, Moving(0.3)], knudsen: 0.1, endTime: 2, _ => Still) with
        {
            Outside = at => IsInside(at) ? null : Boundary.Wall(1, new(at.Y > 1 ? 0.3 : 0)),
            EvenGrid = VelocityGrid.Cube(16, -5, 5),
        };

    /// <summary>The same in three dimensions, on a few cells.</summary>
    public static Flow Cube { get; } =
        Cavity with
        {
            Name = "cube",
            Pieces = VelocityPieces.Covering([Still, Moving(0.3)], dimensions: 3),
            Dimensions = 3,
            Side = 8,
            EndTime = 1,
        };

    /// <summary>Taylor and Green's periodic vortices. The drift along z leaves no mirror symmetry.</summary>
    public static Flow Vortex { get; } =
        Square("vortex", [Moving(0.5, 0.5, 0.4), Moving(-0.5, -0.5, 0.4)], knudsen: 0.02, endTime: 0.5, at =>
            Moving(
                0.5 * double.SinPi(2 * at.X) * double.CosPi(2 * at.Y),
                -0.5 * double.CosPi(2 * at.X) * double.SinPi(2 * at.Y),
                0.4
            )
        ) with
        {
            EvenGrid = VelocityGrid.Cube(20, -5.5, 5.5),
        };

    /// <summary>A hot, dense spot in a periodic box.</summary>
    public static Flow Blast { get; } =
        Square("blast", [Moving(0, 0, 0.4), new(4, new(0, 0, 0.4), 2)], knudsen: 0.02, endTime: 0.4, at =>
        {
            double spot = Math.Exp(-(Math.Pow(at.X - 0.5, 2) + Math.Pow(at.Y - 0.5, 2)) / 0.02);
            return new(1 + (3 * spot), new(0, 0, 0.4), 1 + spot);
        }) with
        {
            EvenGrid = VelocityGrid.Cube(20, -7, 7),
        };

    /// <summary>Mach 1 through a slit, into vacuum. The front outruns the stream, and needs a cut of its own.</summary>
    public static Flow Jet { get; } =
        Square("jet", [Shocks.Stream(1)], knudsen: 0.1, endTime: 0.6, _ => default) with
        {
            Outside = at =>
                IsInside(at) ? null
                : at is { X: < 0, Y: > 0.4 and < 0.6 } ? new Boundary(Shocks.Stream(1))
                : Boundary.Vacuum,
            Pieces = JetPieces(),
            EvenGrid = Even(16, (-4, 7), (-5.5, 5.5), (-5, 5)),
            Order = 4,
        };

    /// <summary>Two streams that cross in vacuum, with no collisions.</summary>
    public static Flow Beams { get; } =
        Square("beams", [Moving(4), Moving(0, 4)], double.PositiveInfinity, endTime: 0.4, _ => default) with
        {
            Outside = at =>
                IsInside(at) ? null
                : at is { X: < 0, Y: > 0.3 and < 0.5 } ? new Boundary(Moving(4))
                : at is { Y: < 0, X: > 0.3 and < 0.5 } ? new Boundary(Moving(0, 4))
                : Boundary.Vacuum,
            EvenGrid = Even(16, (-4.5, 8.5), (-4.5, 8.5), (-5, 5)),
        };

    public static IReadOnlyList<Flow> All =>
        [
            Shocks.Standing(mach: 4),
            Sod,
            Couette,
            Cavity,
            Cube,
            Vortex,
            Blast,
            Block(mach: 5),
            Body(mach: 5),
            Jet,
            Beams,
        ];

    /// <summary>A stream past a warm block, for as long as it takes to cross the square about twice.</summary>
    public static Flow Block(double mach)
    {
        const double Warm = 1.5;
        GasState stream = Shocks.Stream(mach);
        GasState[] gases = [stream, Shocks.Behind(mach), Still with { Temperature = Warm }];
        return Square("block", gases, knudsen: 0.1, endTime: 1.5 / mach, _ => stream) with
        {
            Outside = at =>
                !IsInside(at) ? new Boundary(stream)
                : at is { X: > 0.35 and < 0.5, Y: > 0.35 and < 0.65 } ? Boundary.Wall(Warm)
                : null,
            EvenGrid = mach <= 5 ? Even(20, (-10, 14), (-12, 12), (-12, 12)) : null,

            // At Mach 15, order 3 is several per cent off.
            Order = mach <= 8 ? 3 : 4,
        };
    }

    /// <summary>The same stream past a box, in three dimensions.</summary>
    public static Flow Body(double mach)
    {
        Flow block = Block(mach);
        return block with
        {
            Name = "body",
            Pieces = VelocityPieces.Covering(block.Gases, dimensions: 3),
            Dimensions = 3,
            Side = 12,
            Outside = at => at.Z is > 0.35 and < 0.65 || !IsInside(at) ? block.Outside(at) : null,
        };
    }

    public static Func<Vector3D, Boundary?> Between(Boundary left, Boundary right, double length = 1) =>
        at =>
            at.X < 0 ? left
            : at.X > length ? right
            : null;

    private static GasState Moving(double x, double y = 0, double z = 0) => Still with { Velocity = new(x, y, z) };

    private static bool IsInside(Vector3D at) => at is { X: > 0 and < 1, Y: > 0 and < 1, Z: > 0 and < 1 };

    private static Flow Square(
        string name,
        GasState[] gases,
        double knudsen,
        double endTime,
        Func<Vector3D, GasState> start
    ) =>
        new(name, VelocityPieces.Covering(gases, dimensions: 2), 2, 32)
        {
            Gases = gases,
            Start = start,
            CollisionRate = (density, _) => density / knudsen,
            EndTime = endTime,
        };

    private static VelocityPieces SodPieces()
    {
        VelocityAxis across = VelocityAxes.Hermite(8, temperature: 0.5);
        VelocityAxis along = VelocityAxes.Panels(5, -3.6, -1.6, -0.7, 0, 0.7, 1.4, 2.2, 4);
        return new VelocityPieces(new VelocityGrid(along, across, across), x: [-0.7, 0, 0.7, 1.4, 2.2]);
    }

    private static VelocityPieces JetPieces()
    {
        VelocityAxis along = VelocityAxes.Panels(6, -4, 0, 1.5, 3, 6);
        VelocityAxis across = VelocityAxes.Panels(6, -4.5, -1.5, 0, 1.5, 4.5);
        VelocityGrid grid = new(along, across, VelocityAxes.Hermite(6, temperature: 1));
        return new VelocityPieces(grid, x: [0, 1.5], y: [0]);
    }

    private static VelocityGrid Even(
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
