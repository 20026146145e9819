using Kinetic.Solvers;

namespace Flows;

/// <summary>A face between a cell and a boundary.</summary>
internal sealed record Face(int Cell, Axis Axis, WallSide Side, Boundary Boundary);

/// <summary>The cells of a flow that hold gas, x fastest, and what each has for neighbours.</summary>
internal sealed class Mesh
{
    private readonly int[] _neighbours;
    private readonly int _sides;

    public Mesh(Flow flow)
    {
        int side = flow.Side;
        IEnumerable<int> Along(int axis) => Enumerable.Range(0, axis < flow.Dimensions ? side : 1);
        Vector3D CentreOf((int X, int Y, int Z) place) =>
            new((place.X + 0.5) * flow.CellSize, (place.Y + 0.5) * flow.CellSize, (place.Z + 0.5) * flow.CellSize);

        Places =
        [
            .. from z in Along(2)
            from y in Along(1)
            from x in Along(0)
            where flow.Outside(CentreOf((x, y, z))) is null
            select (x, y, z),
        ];
        Centres = Array.ConvertAll(Places, CentreOf);
        Dictionary<(int, int, int), int> cellAt = Places.Index().ToDictionary(cell => cell.Item, cell => cell.Index);
        List<Face> faces = [];
        _sides = 2 * flow.Dimensions;
        _neighbours = new int[Count * _sides];
        for (int i = 0; i < _neighbours.Length; i++)
        {
            int cell = i / _sides;
            Axis axis = (Axis)(i % _sides / 2);
            WallSide end = (WallSide)(i % 2);
            int step = end == WallSide.Lower ? -1 : 1;
            int x = Places[cell].X + (axis == Axis.X ? step : 0);
            int y = Places[cell].Y + (axis == Axis.Y ? step : 0);
            int z = Places[cell].Z + (axis == Axis.Z ? step : 0);
            if (flow.Outside(CentreOf((x, y, z))) is Boundary boundary)
            {
                _neighbours[i] = ~faces.Count;
                faces.Add(new Face(cell, axis, end, boundary));
            }
            else
            {
                _neighbours[i] = cellAt[((x + side) % side, (y + side) % side, (z + side) % side)];
            }
        }

        Faces = [.. faces];
    }

    public int Count => Places.Length;

    public (int X, int Y, int Z)[] Places { get; }

    public Vector3D[] Centres { get; }

    public Face[] Faces { get; }

    /// <summary>Makes something for each boundary face. Faces with the same boundary share it, which keeps it in the cache.</summary>
    public T[] ForEachFace<T>(Func<Face, T> make)
    {
        Dictionary<Face, T> made = Faces
            .Select(face => face with { Cell = 0 })
            .Distinct()
            .ToDictionary(face => face, make);
        return Array.ConvertAll(Faces, face => made[face with { Cell = 0 }]);
    }

    /// <summary>The cell below another along an axis, or the complement of a place in <see cref="Faces"/>.</summary>
    public int Below(int cell, int axis) => _neighbours[(cell * _sides) + (2 * axis)];

    /// <summary>The same above it.</summary>
    public int Above(int cell, int axis) => _neighbours[(cell * _sides) + (2 * axis) + 1];
}
