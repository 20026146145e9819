using System.ComponentModel;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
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

    /// <summary>0 for one per core, or for one if there are several <see cref="Ranks"/>. The file does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// The number of processes that each call <see cref="Compress"/> on the same file. Each writes a part beside the
    /// output, and none waits for another. A part that an earlier run finished is kept.
    /// </summary>
    public int Ranks { get; init; } = 1;

    /// <summary>Which of the <see cref="Ranks"/> this process is, from 0.</summary>
    public int Rank { get; init; }

    /// <summary>Is told how many tiles are done and how many there are: at the start, and from any thread after each.</summary>
    public Action<int, int>? OnProgress { get; init; }

    /// <summary>Is given each cell's number and result, from any thread. A part that is kept gives its tile's worst errors.</summary>
    public Action<int, EncodingResult>? OnCell { get; init; }

    /// <summary>One of the paper's methods in place of the default. Its file has format version 1.</summary>
    internal CellMethod? CellMethod { get; init; }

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
        Guard.Range(Ranks, 1, 1, "The number of ranks for cells that are not read from a file");
        LabelFit.RequireAgreement(labels, layout);
        ArrayLabels complete = LabelFit.Complete(labels, grid, layout);
        return WriteFile(
            path,
            CellSupply.Of(grid, read),
            IndexOf(grid, layout) with
            {
                Labels = complete,
            },
            cancellation
        );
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
        Guard.Range(Rank, 0, Ranks - 1L, "The rank");
        grid ??= input.Grid ?? throw new ArgumentException("The file has no grid of its own, so give one.");
        CellSupply cells = CellMethod is null ? CellSupply.Of(grid, input) : CellSupply.Of(grid, input.ReadCell);
        FileIndex whole = IndexOf(grid, input.Layout) with
        {
            Labels = CellMethod is null ? input.LabelsOn(grid) : null,
            CellIds = [.. input.CellIds],
        };
        int parts = Math.Min(Ranks, whole.Tiling.Count);
        if (Rank >= parts)
        {
            return new SnapshotResult { Method = whole.Method, Parts = parts };
        }

        SnapshotPart part = new(path, whole, input, Rank, parts);
        Paths.RefuseToReplace(part.Path, input.Paths);
        SnapshotResult result = Reuse(part, cells, cancellation)
            ?? WriteFile(part.Destination, cells, part.Index, cancellation);
        return result with { IsPublished = part.TryPublish(), Path = part.Path, Parts = parts };
    }

    /// <summary><see cref="Save"/>, with no labels.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void Write(
        string path,
        VelocityGrid grid,
        ArrayLayout layout,
        CellReader read,
        CancellationToken cancellation = default
    ) => Save(path, grid, layout, read, labels: null, cancellation);

    /// <summary>The bytes of each tile, with no file.</summary>
    internal (byte[][] Tiles, SnapshotResult Result) Encode(
        VelocityGrid grid,
        ArrayLayout layout,
        CellReader read,
        CancellationToken cancellation
    )
    {
        CellSupply cells = CellSupply.Of(grid, read);
        FileIndex index = IndexOf(grid, layout);
        byte[][] tiles = new byte[index.Tiling.Count][];
        Tally tally = new(index.Share);
        Run(
            cells,
            index,
            () => NewCoder(cells, index, tally, (tile, bytes) => tiles[tile] = [.. bytes], cancellation),
            cancellation
        );
        return (tiles, tally.ResultOf(index, tiles.Sum(tile => (long)tile.Length)));
    }

    private FileIndex IndexOf(VelocityGrid grid, ArrayLayout layout)
    {
        layout.RequireGrid(grid);
        if (CellMethod is not null)
        {
            return new FileIndex(grid, layout, CellMethod.Description, FileIndex.Plain);
        }

        Tiling tiling = Tiling.For(layout.CellShape, grid.Count, Tile);
        string kept = _order == Moments.Conserved ? "conserved moments" : $"order {_order}";
        string tiles = tiling.Size > 1 ? $", tiles of {tiling}" : "";
        string method = FormattableString.Invariant(
            $"coded, {kept}, {bound.Describe()}, moments to {bound.MomentTolerance:0.#####e0}{tiles}"
        );
        return new FileIndex(grid, layout, method, FileIndex.Chunked)
        {
            Tiling = tiling,
            Share = Share.Whole(tiling.Count),
        };
    }

    private SnapshotResult WriteFile(string path, CellSupply cells, FileIndex index, CancellationToken cancellation)
    {
        using RecordWriter writer = new(path, index);
        TileWork NewWorker() =>
            CellMethod?.NewWorker(cells.Grid, writer) ?? NewCoder(cells, index, writer.Tally, writer.Add, cancellation);
        return writer.Commit(Run(cells, index, NewWorker, cancellation)) with { Path = path, IsPublished = true };
    }

    /// <summary>What an earlier run wrote, if it finished this part from the same values.</summary>
    private SnapshotResult? Reuse(SnapshotPart part, CellSupply cells, CancellationToken cancellation)
    {
        FileIndex index = part.Index;
        using RecordFile? finished = part.FindFinished(() => Run(cells, index, () => (_, _) => { }, cancellation));
        if (finished is null)
        {
            return null;
        }

        Tally tally = new(index.Share);
        for (int own = 0; own < index.Share.Count; own++)
        {
            int tile = index.Share.First + own;
            EncodingResult worst = new()
            {
                WasKept = true,
                Error = finished.Index.Errors[2 * own],
                MomentError = finished.Index.Errors[(2 * own) + 1],
            };
            tally.Add(tile, [worst]);
            Array.ForEach(index.Tiling.CellsOf(tile), cell => OnCell?.Invoke(cell, worst));
        }

        return tally.ResultOf(index, part.Length) with
        {
            WasKept = true,
        };
    }

    /// <summary>Returns the hash of the values.</summary>
    private long Run(CellSupply cells, FileIndex index, Func<TileWork> newWorker, CancellationToken cancellation)
    {
        // A launcher has placed a rank on each core already.
        int threads = Threads == 0 && index.Share.Parts > 1 ? 1 : Threads;
        return new TileLoop(cells, index, threads, cancellation).Run(newWorker, OnProgress);
    }

    private TileWork NewCoder(
        CellSupply cells,
        FileIndex index,
        Tally tally,
        Action<int, ReadOnlySpan<byte>> store,
        CancellationToken cancellation
    )
    {
        TileEncoder encoder = new(
            new TileWorkspace(cells.Grid, index.Tiling.Size),
            _order,
            cells.MostNodes,
            Lapack.Default
        );
        EncodingResult[] all = new EncodingResult[index.Tiling.Size];
        return (record, tile) =>
        {
            Span<EncodingResult> results = all.AsSpan(0, tile.Cells.Count);
            store(record, encoder.Encode(tile, bound, results, cancellation));
            tally.Add(record, results);
            foreach ((int i, int cell) in index.Tiling.CellsOf(record).Index())
            {
                OnCell?.Invoke(cell, results[i]);
            }
        };
    }
}
