using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Labels;
using Kinetic.Native;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO;

/// <summary>Fills in one cell's value at every node, x-fastest. Several threads may call it at once.</summary>
/// <param name="cell">The cell's number, from 0, with the last dimension fastest.</param>
/// <param name="f">Receives the values.</param>
public delegate void CellReader(int cell, Span<double> f);

/// <summary>Takes the bytes of a tile and each of its cells' results, from any thread. They last until it returns.</summary>
internal delegate void RecordSink(int record, ReadOnlySpan<byte> bytes, ReadOnlySpan<EncodingResult> results);

/// <summary>
/// Compresses whole snapshots, with neighbouring cells coded together. The files are HDF5 and netCDF-4, and any reader of
/// those opens them through the filter plugin.
/// </summary>
/// <param name="order">The highest total order of the moments to keep, from 2 to 10; or <see cref="Moments.Conserved"/>.</param>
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
    /// <param name="labels">Its names, coordinates and attributes, if it has any beyond the grid.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    /// <exception cref="ArgumentException">The grid or the labels do not fit the layout, or a value is not finite.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public SnapshotResult Save(
        string path,
        VelocityGrid grid,
        ArrayLayout layout,
        CellReader read,
        ArrayLabels? labels = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(layout);
        ArgumentNullException.ThrowIfNull(read);
        ArrayLabels complete = LabelFit.Complete(labels, grid, layout);
        CellSupply cells = CellSupply.Of(grid, read);
        return Save(path, cells, IndexOf(cells, layout) with { Labels = complete }, cancellation);
    }

    /// <summary>Compresses an array file with its labels, as <c>kinetic compress</c> does.</summary>
    /// <param name="path">Where the compressed file will be.</param>
    /// <param name="input">The array.</param>
    /// <param name="grid">The grid of what is read, or null for the file's own.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    /// <exception cref="ArgumentException">There is no grid, or it does not fit.</exception>
    /// <exception cref="InvalidDataException">The input is damaged, or a value is missing.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public SnapshotResult Compress(
        string path,
        ArrayFile input,
        VelocityGrid? grid = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        CellSupply cells = CellSupply.Of(
            grid ?? input.Grid ?? throw new ArgumentException("The file has no grid of its own, so give one."),
            input
        );
        return Save(path, cells, IndexOf(cells, input), cancellation);
    }

    /// <summary><see cref="Save(string, VelocityGrid, ArrayLayout, CellReader, ArrayLabels?, CancellationToken)"/>, with no labels.</summary>
    public void Write(
        string path,
        VelocityGrid grid,
        ArrayLayout layout,
        CellReader read,
        CancellationToken cancellation = default
    ) => Save(path, grid, layout, read, labels: null, cancellation);

    /// <summary>The index of a whole file.</summary>
    internal FileIndex IndexOf(CellSupply cells, ArrayLayout layout)
    {
        layout.RequireGrid(cells.Grid);
        Tiling tiling = Tiling.Choose(layout.CellShape, cells.MostNodes, cells.Grid.Count, Tile);
        string kept = _order == Moments.Conserved ? "conserved moments" : $"order {_order}";
        FormattableString error = bound.Floor is double floor
            ? (FormattableString)$"pointwise {bound.Tolerance} above {floor}"
            : $"tolerance {bound.Tolerance}";
        string tiles = tiling.Size > 1 ? $", tiles of {tiling}" : "";
        string method = FormattableString.Invariant(
            $"coded, {kept}, {error}, moments to {bound.MomentTolerance:0.#####e0}{tiles}"
        );
        return new FileIndex(cells.Grid, layout, method, FileIndex.Chunked)
        {
            Tiling = tiling,
            Share = Share.Whole(tiling.Count),
        };
    }

    internal FileIndex IndexOf(CellSupply cells, ArrayFile input) =>
        IndexOf(cells, input.Layout) with
        {
            Labels = input.LabelsOn(cells.Grid),
            CellIds = [.. input.CellIds],
        };

    /// <summary>Encodes every tile, and returns the hash of the values.</summary>
    internal long Encode(CellSupply cells, FileIndex index, RecordSink sink, CancellationToken cancellation) =>
        new TileLoop(cells, index, Threads, cancellation).Run(() => NewWorker(cells, index, sink, cancellation));

    internal TileWork NewWorker(CellSupply cells, FileIndex index, RecordSink sink, CancellationToken cancellation)
    {
        TileEncoder encoder = new(new TileRoom(cells.Grid, index.Tiling.Size), _order, cells.MostNodes, Lapack.Default);
        EncodingResult[] all = new EncodingResult[index.Tiling.Size];
        return (record, tile) =>
        {
            Span<EncodingResult> results = all.AsSpan(0, tile.Cells.Count);
            sink(record, encoder.Encode(tile, bound, results, cancellation), results);
        };
    }

    private SnapshotResult Save(string path, CellSupply cells, FileIndex index, CancellationToken cancellation)
    {
        using RecordWriter writer = new(path, index);
        return writer.Commit(Encode(cells, index, writer.Add, cancellation));
    }
}
