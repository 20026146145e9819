using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;

namespace Kinetic.IO;

/// <summary>Fills in one cell's value at every node, x-fastest. Several threads may call it at once.</summary>
/// <param name="cell">The cell's number, from 0, with the last dimension fastest.</param>
/// <param name="f">Receives the values.</param>
public delegate void CellReader(int cell, Span<double> f);

/// <summary>Writes whole snapshots as <c>kinetic compress</c> does, with neighbouring cells coded together.</summary>
/// <param name="order">The highest total order of the moments to keep, from 2 to 10.</param>
/// <param name="bound">How near each cell must stay.</param>
public sealed class SnapshotWriter(int order, ErrorBound bound)
{
    private readonly int _order = Guard.KeptOrder(order);

    /// <summary>The cells along a tile's side, or null for the usual. With 1, each cell is coded alone.</summary>
    public int? Tile { get; init; }

    /// <summary>0 for one per core. The file does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Writes a file, replacing any that was there. Nothing appears unless it is finished.</summary>
    /// <param name="path">Where it will be.</param>
    /// <param name="grid">The grid of every cell.</param>
    /// <param name="layout">The shape and axis order that the snapshot expands to. Tiles follow its cells' dimensions.</param>
    /// <param name="read">Is asked once for each cell.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    /// <exception cref="ArgumentException">The layout does not fit the grid, or a value is not finite.</exception>
    public void Write(
        string path,
        VelocityGrid grid,
        ArrayLayout layout,
        CellReader read,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(grid);
        ArgumentNullException.ThrowIfNull(layout);
        ArgumentNullException.ThrowIfNull(read);
        FileIndex index = IndexOf(grid, layout, layout.CellShape, grid.Count);
        using CompressedFileWriter writer = new(path, index);
        CellLoop loop = new(Threads);
        (CodedStorer Storer, double[] Values)?[] workers = new (CodedStorer, double[])?[loop.Threads];
        long source = 0;

        void Store(int worker, int record)
        {
            (CodedStorer storer, double[] values) = workers[worker] ??= (
                NewStorer(index, grid.Count),
                new double[index.Tiling.Sides.Count * grid.Count]
            );
            foreach ((int i, int cell) in index.Tiling.CellsOf(record).Index())
            {
                Span<double> f = values.AsSpan(i * grid.Count, grid.Count);
                read(cell, f);
                RequireFinite(f, cell, grid);
                Interlocked.Add(ref source, SnapshotPart.Hash(cell, f));
            }

            storer.Store(record, new Tile(values, Box.Whole(grid), index.Tiling.ShapeOf(record)), writer, cancellation);
        }

        loop.Run(index.Tiling.Count, Store, cancellation);
        writer.Source = source;
        writer.Commit();
    }

    /// <summary>The index of a whole file whose cells lie on a lattice, and are zero outside so many nodes.</summary>
    internal FileIndex IndexOf(VelocityGrid grid, ArrayLayout layout, long[] lattice, int nodes)
    {
        Tiling tiling = Tiling.Choose(lattice, nodes, Tile);
        string error = bound.Floor is double floor
            ? FormattableString.Invariant($"pointwise {bound.Tolerance} above {floor}")
            : FormattableString.Invariant($"tolerance {bound.Tolerance}");
        string method = $"coded, order {_order}, {error}";

        // The text is a twentieth of a small cell's file, so there the usual promise goes without saying.
        if (!tiling.IsSingle || bound.MomentTolerance != ErrorBound.ExactMoments)
        {
            method += FormattableString.Invariant($", moments to {bound.MomentTolerance:0.#####e0}");
        }

        return tiling.IsSingle
            ? new FileIndex(grid, layout, method, FileIndex.Coded)
            : new FileIndex(grid, layout, $"{method}, tiles of {tiling}", FileIndex.Tiled)
            {
                Tiling = tiling,
                Share = Share.Whole(tiling.Count),
            };
    }

    internal CodedStorer NewStorer(FileIndex index, int nodes) => new(index, _order, bound, nodes);

    private static void RequireFinite(ReadOnlySpan<double> f, int cell, VelocityGrid grid)
    {
        try
        {
            Guard.Finite(f, grid);
        }
        catch (ArgumentException refusal)
        {
            throw new ArgumentException($"Cell {cell}: {refusal.Message}", refusal);
        }
    }
}
