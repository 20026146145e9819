using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO.Labels;

/// <summary>The labels of a part of an array, or of the array on another grid. All its dimensions have names.</summary>
internal static class LabelCuts
{
    /// <summary>For one cell alone. What lay along the cells becomes a single value.</summary>
    public static ArrayLabels OfCell(ArrayLabels labels, ArrayLayout layout, int cell)
    {
        long[] index = layout.Merge(Piece.Around(cell, layout.CellShape, 1).Runs.Select(run => run.Start), _ => -1);
        string[] ofCells = [.. labels.Dimensions.Where((_, place) => layout.CountsCells(place))];
        IEnumerable<Coordinate> picked = Pick(labels, layout, place => index[place] < 0 ? null : [(int)index[place]]);
        return labels.With(
            labels.Dimensions.Except(ofCells),
            picked
                .Select(coordinate => coordinate.With(dimensions: coordinate.Dimensions.Except(ofCells)))
                .Where(coordinate =>
                    coordinate.Dimensions.Count != 1 || labels.Dimensions.Contains(coordinate.Dimensions[0])
                )
        );
    }

    /// <summary>For every so many nodes. Their bins are then wider than any bounds say.</summary>
    public static ArrayLabels Thinned(ArrayLabels labels, ArrayLayout layout, int stride)
    {
        if (stride == 1)
        {
            return labels;
        }

        string[] velocities = [.. layout.Velocities.Select(velocity => labels.Dimensions[velocity.Place])];
        int[]? Kept(int place) =>
            layout.CountsCells(place)
                ? null
                : [.. Enumerable.Range(0, layout.Shape[place]).Where(i => i % stride == 0)];
        IEnumerable<Coordinate> picked = Pick(labels, layout, Kept);
        return labels.With(
            labels.Dimensions,
            picked.Where(coordinate =>
                coordinate.Dimensions.Count < 2 || !coordinate.Dimensions.Intersect(velocities).Any()
            )
        );
    }

    /// <summary>Without whatever lies along a velocity whose nodes are not the grid's.</summary>
    public static ArrayLabels On(ArrayLabels labels, VelocityGrid grid, ArrayLayout layout)
    {
        string[] overruled =
        [
            .. from velocity in layout.Velocities
            let name = labels.Dimensions[velocity.Place]
            let own = labels.Find(name)
            where own is not null && !LabelFit.HasNodes(own, grid[velocity.Axis], layout.IsDescending(velocity.Axis))
            select name,
        ];
        return labels.With(
            labels.Dimensions,
            labels
                .Coordinates.Where(coordinate =>
                    !coordinate.Dimensions.SequenceEqual([coordinate.Name]) || !overruled.Contains(coordinate.Name)
                )
                .Where(coordinate => !IsBoundsOfAny(coordinate, overruled, labels))
        );
    }

    private static bool IsBoundsOfAny(Coordinate bounds, string[] names, ArrayLabels labels) =>
        names.Any(name => LabelFit.BoundsOf(labels.Find(name)!, labels) == bounds);

    /// <summary>Each coordinate at some indices of each dimension of the array, or at all of them for null.</summary>
    private static IEnumerable<Coordinate> Pick(ArrayLabels labels, ArrayLayout layout, Func<int, int[]?> indicesAt)
    {
        Dictionary<string, int> lengths = LabelFit.LengthsOf(labels, layout);
        Dictionary<string, int[]?> chosen = labels
            .Dimensions.Select((name, place) => (name, indicesAt(place)))
            .ToDictionary();
        foreach (Coordinate coordinate in labels.Coordinates)
        {
            int[] places = [0];
            foreach (string name in coordinate.Dimensions)
            {
                int[] indices = chosen.GetValueOrDefault(name) ?? [.. Enumerable.Range(0, lengths[name])];
                places = [.. places.SelectMany(place => indices.Select(i => (place * lengths[name]) + i))];
            }

            Array values = Array.CreateInstanceFromArrayType(coordinate.Values.GetType(), places.Length);
            for (int i = 0; i < places.Length; i++)
            {
                Array.Copy(coordinate.Values, places[i], values, i, 1);
            }

            yield return coordinate.With(values);
        }
    }
}
