using Kinetic.Solvers;

namespace Flows;

/// <summary>A straight side of a cell.</summary>
/// <param name="Normal">It points out of the cell.</param>
/// <param name="Length">Its length.</param>
/// <param name="Beyond">The cell on its other side, or <see cref="PolarMesh.Wall"/> or <see cref="PolarMesh.Far"/>.</param>
internal readonly record struct Edge(Vector3D Normal, double Length, int Beyond);

/// <summary>Quadrilaterals in rings about a cylinder of unit diameter. The rings widen outward.</summary>
internal sealed class PolarMesh
{
    public const int Wall = -1;
    public const int Far = -2;
    public const int Sides = 4;

    public PolarMesh(int rings, int sectors, double radius)
    {
        Vector3D Point(int ring, int sector)
        {
            double r = 0.5 * Math.Pow(2 * radius, (double)ring / rings);
            (double sin, double cos) = double.SinCosPi(2.0 * (sector % sectors) / sectors);
            return new(r * cos, r * sin);
        }

        int At(int ring, int sector) =>
            ring < 0 ? Wall
            : ring == rings ? Far
            : (ring * sectors) + ((sector + sectors) % sectors);

        (int Ring, int Sector)[] places =
        [
            .. from ring in Enumerable.Range(0, rings)
            from sector in Enumerable.Range(0, sectors)
            select (ring, sector),
        ];
        Corners =
        [
            .. places.Select(
                Vector3D[] (at) =>
                    [
                        Point(at.Ring, at.Sector),
                        Point(at.Ring + 1, at.Sector),
                        Point(at.Ring + 1, at.Sector + 1),
                        Point(at.Ring, at.Sector + 1),
                    ]
            ),
        ];
        Edges = new Edge[places.Length][];
        Areas = new double[places.Length];
        foreach ((int cell, (int ring, int sector)) in places.Index())
        {
            int[] beyond = [At(ring, sector - 1), At(ring + 1, sector), At(ring, sector + 1), At(ring - 1, sector)];
            Edges[cell] = new Edge[Sides];
            for (int side = 0; side < Sides; side++)
            {
                (Vector3D from, Vector3D to) = (Corners[cell][side], Corners[cell][(side + 1) % Sides]);
                double length = double.Hypot(to.X - from.X, to.Y - from.Y);
                Edges[cell][side] = new(new((to.Y - from.Y) / length, (from.X - to.X) / length), length, beyond[side]);
                Areas[cell] += ((from.X * to.Y) - (to.X * from.Y)) / 2;
            }
        }
    }

    public int Count => Areas.Length;

    /// <summary>Anticlockwise. Side i of a cell runs from its corner i, and is side i ± 2 of the cell beyond.</summary>
    public Vector3D[][] Corners { get; }

    public Edge[][] Edges { get; }

    public double[] Areas { get; }

    /// <summary>The step in which a cell just loses all of its fastest node.</summary>
    public double LongestStep(int cell, VelocityGrid grid)
    {
        double Outflow(double x, double y) =>
            Edges[cell].Sum(edge => edge.Length * Math.Max((edge.Normal.X * x) + (edge.Normal.Y * y), 0));
        double[] xs = [grid.X.Nodes[0], grid.X.Nodes[^1]];
        double[] ys = [grid.Y.Nodes[0], grid.Y.Nodes[^1]];
        return Areas[cell] / xs.SelectMany(x => ys.Select(y => Outflow(x, y))).Max();
    }
}
