using Kinetic.IO.Storage;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Which cells each record of a file holds. Cells and tiles are both counted with the last dimension fastest.</summary>
/// <param name="lengths">The dimensions that count cells.</param>
/// <param name="sides">Of a whole tile. At most three exceed 1, and tiles at the far edges may be shorter.</param>
internal sealed class Tiling(int[] lengths, int[] sides)
{
    // Along a longer row of small cells, the basis in space costs more than the shared one in velocity saves.
    private const int UsualSide = 256;

    private readonly int[] _counts = [.. lengths.Zip(sides, Covering)];

    public IReadOnlyList<int> Sides => sides;

    public int Count => Product(_counts);

    /// <summary>The cells of a whole tile.</summary>
    public int Size => Product(sides);

    /// <summary>The tiles that cells cross, when they are taken in order, before they come back to the first.</summary>
    public int SlabCount => Size == 1 ? 1 : Product(_counts[(Array.FindIndex(sides, side => side > 1) + 1)..]);

    public static Tiling Single(long[] dimensions) => Choose(dimensions, mostCells: 1, side: 1);

    /// <summary>Tiles as near to square as the last three dimensions allow, leaving out any of length 1.</summary>
    /// <param name="dimensions">Those that count cells.</param>
    /// <param name="nodes">All the nodes of a cell. HDF5 holds a whole chunk in memory, with the zeros around a sparse cell.</param>
    /// <param name="side">The cells along a side, or null for the usual. Large cells get fewer.</param>
    public static Tiling For(long[] dimensions, int nodes, int? side) =>
        Choose(dimensions, Math.Min(TileWorkspace.MostCells, TileWorkspace.MostValues / nodes), side);

    /// <summary>Whether lengths and sides from a file make a tiling of so many cells.</summary>
    public static bool Fits(int[] lengths, int[] sides, int cells) =>
        lengths.Length == sides.Length
        && lengths.Concat(sides).All(length => length >= 1)
        && sides.Count(side => side > 1) <= 3
        && StoredArray.SizeOf([.. lengths]) == cells
        && StoredArray.SizeOf([.. sides]) <= TileWorkspace.MostCells;

    /// <summary>A tile's place, counted in tiles.</summary>
    public long[] PlaceOf(int tile)
    {
        long[] place = new long[sides.Length];
        for (int i = place.Length - 1; i >= 0; i--)
        {
            (tile, place[i]) = Math.DivRem(tile, _counts[i]);
        }

        return place;
    }

    /// <summary>A tile's lengths along the dimensions whose side exceeds 1, with the last as x.</summary>
    public Shape ShapeOf(int tile) =>
        Shape.Of([.. PlaceOf(tile).Select(LengthAt).Where((_, i) => sides[i] > 1).Reverse(), 1, 1, 1]);

    /// <summary>In rising order, which is their order in the tile.</summary>
    public int[] CellsOf(int tile)
    {
        int[] cells = [0];
        foreach ((int i, long place) in PlaceOf(tile).Index())
        {
            IEnumerable<int> indices = Enumerable.Range((int)place * sides[i], LengthAt(place, i));
            cells = [.. cells.SelectMany(cell => indices.Select(index => (cell * lengths[i]) + index))];
        }

        return cells;
    }

    /// <summary>A cell's tile, and its number there.</summary>
    public (int Tile, int Index) Locate(int cell)
    {
        (int tile, int tileStep, int index, int step) = (0, 1, 0, 1);
        for (int i = sides.Length - 1; i >= 0; i--)
        {
            (cell, int along) = Math.DivRem(cell, lengths[i]);
            (int place, int within) = Math.DivRem(along, sides[i]);
            tile += place * tileStep;
            index += within * step;
            tileStep *= _counts[i];
            step *= LengthAt(place, i);
        }

        return (tile, index);
    }

    /// <summary>The first and last cell of each of the few boxes that a run of tiles makes.</summary>
    public IEnumerable<(long[] First, long[] Last)> BoxesOf(int first, int count)
    {
        long[] steps = StoredArray.StridesOf([.. _counts], 1);
        for (int end = first + count; first < end; )
        {
            int slowest = Array.FindIndex(steps, step => first % step == 0 && step <= end - first);
            long[] place = PlaceOf(first);
            first += (int)(
                steps[slowest] * Math.Min((end - first) / steps[slowest], _counts[slowest] - place[slowest])
            );
            yield return (
                [.. place.Select((at, i) => at * sides[i])],
                [.. PlaceOf(first - 1).Select((at, i) => (at * sides[i]) + LengthAt(at, i) - 1)]
            );
        }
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
    public override string ToString() => string.Join('×', sides.Where((_, i) => lengths[i] > 1).DefaultIfEmpty(1));

    private static Tiling Choose(long[] dimensions, int mostCells, int? side)
    {
        int[] lengths = Array.ConvertAll(dimensions, length => (int)length);
        int firstTiled = Enumerable.Range(0, lengths.Length).Where(i => lengths[i] > 1).TakeLast(3).FirstOrDefault();
        int[] Within(int limit) => [.. lengths.Select((length, i) => i < firstTiled ? 1 : Math.Min(length, limit))];

        int longest = Math.Min(
            TileWorkspace.MostCells,
            (int)Guard.Range(side ?? UsualSide, 1, int.MaxValue, "The side of a tile")
        );
        while (longest > 1 && Product(Within(longest)) > mostCells)
        {
            longest--;
        }

        // Unless a side was asked for, the tiles are evened out, so that no sliver is left at an edge.
        int[] sides = Within(longest);
        return new Tiling(
            lengths,
            side is null ? [.. lengths.Zip(sides, (length, most) => Covering(length, Covering(length, most)))] : sides
        );
    }

    private static int Covering(int length, int side) => ((length - 1) / side) + 1;

    private static int Product(int[] factors) => factors.Aggregate(1, (product, factor) => product * factor);

    private int LengthAt(long place, int dimension) =>
        (int)Math.Min(sides[dimension], lengths[dimension] - (place * sides[dimension]));
}
