using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Which cells each record of a file holds. Cells and tiles are both counted with x fastest.</summary>
/// <param name="Lattice">The cells in space.</param>
/// <param name="Sides">Of a whole tile. Those at the far edges may be shorter.</param>
internal readonly record struct Tiling(Shape Lattice, Shape Sides)
{
    private const int UsualCells = 1024;
    private const int LeastUsualSide = 256;
    private const int UsualValues = 1 << 22;

    public int Count => Tiles.Count;

    public bool IsSingle => Sides.Count == 1;

    private Shape Tiles =>
        new(Covering(Lattice.X, Sides.X), Covering(Lattice.Y, Sides.Y), Covering(Lattice.Z, Sides.Z));

    public static Tiling Single(int cells) => new(new Shape(cells), new Shape(1));

    /// <summary>Tiles as near to square as the lattice allows.</summary>
    /// <param name="dimensions">Of the cells, with the last fastest. Any before the last three are merged.</param>
    /// <param name="nodes">In a cell.</param>
    /// <param name="side">The cells along a side, or null for the usual. Large cells get fewer.</param>
    public static Tiling Choose(long[] dimensions, int nodes, int? side)
    {
        int[] lattice = [1, 1, 1];
        foreach ((int i, long length) in dimensions.Where(length => length > 1).Reverse().Index())
        {
            lattice[Math.Min(i, 2)] *= (int)length;
        }

        int most = side is null
            ? Math.Min(UsualCells, UsualValues / nodes)
            : Math.Min(TileRoom.MostCells, TileRoom.MostValues / nodes);

        // Along a long row of small cells, the factor in space costs more than the shared one in velocity saves.
        int usualSide = LeastUsualSide;
        int longest = (int)Guard.Range(side ?? usualSide, 1, int.MaxValue, "The side of a tile");

        int[] Within(int limit) => Array.ConvertAll(lattice, length => Math.Min(length, limit));

        longest = Math.Min(longest, TileRoom.MostCells);
        while (longest > 1 && Shape.Of(Within(longest)).Count > most)
        {
            longest--;
        }

        // Unless a side was asked for, the tiles are evened out, so that no sliver is left at an edge.
        int[] sides = side is null
            ? Array.ConvertAll(lattice, length => Covering(length, Covering(length, longest)))
            : Within(longest);
        return new Tiling(Shape.Of(lattice), Shape.Of(sides));
    }

    public static Tiling From(int[] values) => new(Shape.Of(values), Shape.Of(values.AsSpan(3)));

    public int[] ToArray() => [Lattice.X, Lattice.Y, Lattice.Z, Sides.X, Sides.Y, Sides.Z];

    public bool Fits(int cells) =>
        ToArray().All(length => length >= 1)
        && (double)Lattice.X * Lattice.Y * Lattice.Z == cells
        && (double)Sides.X * Sides.Y * Sides.Z <= TileRoom.MostCells;

    public Shape ShapeOf(int tile)
    {
        Shape corner = CornerOf(tile);
        return new Shape(
            Math.Min(Sides.X, Lattice.X - corner.X),
            Math.Min(Sides.Y, Lattice.Y - corner.Y),
            Math.Min(Sides.Z, Lattice.Z - corner.Z)
        );
    }

    /// <summary>In rising order, which is their order in the tile.</summary>
    public int[] CellsOf(int tile)
    {
        Shape corner = CornerOf(tile);
        Shape shape = ShapeOf(tile);
        int[] cells = new int[shape.Count];
        for (int i = 0; i < cells.Length; i++)
        {
            Shape at = PlaceOf(i, shape);
            cells[i] = NumberOf(new Shape(corner.X + at.X, corner.Y + at.Y, corner.Z + at.Z), Lattice);
        }

        return cells;
    }

    /// <summary>A cell's tile, and its number there.</summary>
    public (int Tile, int Index) Locate(int cell)
    {
        Shape at = PlaceOf(cell, Lattice);
        int tile = NumberOf(new Shape(at.X / Sides.X, at.Y / Sides.Y, at.Z / Sides.Z), Tiles);
        return (tile, NumberOf(new Shape(at.X % Sides.X, at.Y % Sides.Y, at.Z % Sides.Z), ShapeOf(tile)));
    }

    /// <summary>Such as "cell 3", or "cells 0–3, 8–11".</summary>
    public string Name(int tile)
    {
        int[] cells = CellsOf(tile);
        IEnumerable<string> runs = cells
            .Index()
            .GroupBy(cell => cell.Item - cell.Index, cell => cell.Item)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}–{run.Last()}");
        return $"{(cells.Length == 1 ? "cell" : "cells")} {string.Join(", ", runs)}";
    }

    /// <summary>The sides, in the order of the array's dimensions.</summary>
    public override string ToString() =>
        Lattice.Z > 1 ? $"{Sides.Z}×{Sides.Y}×{Sides.X}"
        : Lattice.Y > 1 ? $"{Sides.Y}×{Sides.X}"
        : $"{Sides.X}";

    private static int Covering(int length, int side) => ((length - 1) / side) + 1;

    private static Shape PlaceOf(int number, Shape shape) =>
        new(number % shape.X, number / shape.X % shape.Y, number / shape.Step(2));

    private static int NumberOf(Shape place, Shape shape) => place.X + (shape.X * (place.Y + (shape.Y * place.Z)));

    private Shape CornerOf(int tile)
    {
        Shape place = PlaceOf(tile, Tiles);
        return new Shape(place.X * Sides.X, place.Y * Sides.Y, place.Z * Sides.Z);
    }
}
