using Kinetic.Solvers;

namespace Flows;

/// <summary>A face between a cell and a boundary.</summary>
internal sealed record Face(int Cell, Axis Axis, WallSide Side, Boundary Boundary);

/// <summary>The cells of a flow that hold gas, row by row, and what each has for neighbours.</summary>
internal sealed class Mesh
{
    private readonly int[] _neighbours;
    private readonly int _sides;

    public Mesh(Flow flow)
    {
        double At(int place) => (place + 0.5) * flow.CellSize;
        Places =
        [
            .. from row in Enumerable.Range(0, flow.Rows)
            from column in Enumerable.Range(0, flow.Columns)
            where flow.Outside(At(column), At(row)) is null
            select (column, row),
        ];
        Centres = Array.ConvertAll(Places, place => (At(place.Column), At(place.Row)));
        Dictionary<(int, int), int> cellAt = Places.Index().ToDictionary(cell => cell.Item, cell => cell.Index);
        List<Face> faces = [];
        _sides = 2 * flow.Dimensions;
        _neighbours = new int[Count * _sides];
        for (int i = 0; i < _neighbours.Length; i++)
        {
            int cell = i / _sides;
            Axis axis = (Axis)(i % _sides / 2);
            WallSide side = (WallSide)(i % 2);
            int step = side == WallSide.Lower ? -1 : 1;
            int column = Places[cell].Column + (axis == Axis.X ? step : 0);
            int row = Places[cell].Row + (axis == Axis.Y ? step : 0);
            if (flow.Outside(At(column), At(row)) is Boundary boundary)
            {
                _neighbours[i] = ~faces.Count;
                faces.Add(new Face(cell, axis, side, boundary));
            }
            else
            {
                _neighbours[i] = cellAt[((column + flow.Columns) % flow.Columns, (row + flow.Rows) % flow.Rows)];
            }
        }

        Faces = [.. faces];
    }

    public int Count => Places.Length;

    public (int Column, int Row)[] Places { get; }

    public (double X, double Y)[] Centres { get; }

    public Face[] Faces { get; }

    /// <summary>The cell below another along an axis, or the complement of a place in <see cref="Faces"/>.</summary>
    public int Below(int cell, int axis) => _neighbours[(cell * _sides) + (2 * axis)];

    /// <summary>The same above it.</summary>
    public int Above(int cell, int axis) => _neighbours[(cell * _sides) + (2 * axis) + 1];
}
