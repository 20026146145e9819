using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>What one thread does with each tile that it takes.</summary>
internal delegate void TileWork(int record, Tile tile);

/// <summary>The cells of a snapshot. Any thread may read.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="MostNodes">In any window.</param>
/// <param name="WindowOf">The box outside which some cells are zero.</param>
/// <param name="Read">Reads a cell's values on such a box. They are finite.</param>
internal sealed record CellSupply(
    VelocityGrid Grid,
    int MostNodes,
    Func<int[], Box> WindowOf,
    Action<int, Box, Span<double>> Read
)
{
    /// <summary>Cells whose cost follows their data, where the file is sparse.</summary>
    public static CellSupply Of(VelocityGrid grid, ArrayFile file) =>
        new(grid, file.WindowOf(Enumerable.Range(0, file.Layout.CellCount)).Shape.Count, file.WindowOf, file.ReadCell);

    public static CellSupply Of(VelocityGrid grid, CellReader read)
    {
        void ReadFinite(int cell, Box _, Span<double> f)
        {
            read(cell, f);
            try
            {
                Guard.Finite(f, grid);
            }
            catch (ArgumentException refusal)
            {
                throw new ArgumentException($"Cell {cell}: {refusal.Message}", refusal);
            }
        }

        return new(grid, grid.Count, _ => Box.Whole(grid), ReadFinite);
    }
}

/// <summary>The loop over a snapshot, which every way to compress one runs: threads take tiles, gather their cells, and work on them.</summary>
/// <param name="cells">The snapshot.</param>
/// <param name="index">Its tiles, and which of them to take.</param>
/// <param name="threads">The most to use; 0 for one per core.</param>
/// <param name="cancellation">Is looked at between tiles.</param>
internal sealed class TileLoop(CellSupply cells, FileIndex index, int threads, CancellationToken cancellation)
{
    /// <summary>Returns the hash of the values.</summary>
    /// <param name="newWorker">Is called once by each thread.</param>
    /// <param name="onProgress">Is told how many tiles are done, and how many there are.</param>
    public long Run(Func<TileWork> newWorker, Action<int, int>? onProgress)
    {
        (Tiling tiling, Share share) = (index.Tiling, index.Share);
        int values = tiling.Size * cells.MostNodes;
        CellLoop loop = new(CellLoop.Affordable(threads, share.Count, values));
        (TileWork Work, double[] Values)?[] workers = new (TileWork, double[])?[loop.Threads];
        long source = 0;
        int done = 0;
        onProgress?.Invoke(0, share.Count);

        void Take(int worker, int own)
        {
            (TileWork work, double[] buffer) = workers[worker] ??= (
                newWorker(),
                GC.AllocateUninitializedArray<double>(values)
            );
            int record = share.First + own;
            int[] members = tiling.CellsOf(record);
            Box window = cells.WindowOf(members);
            foreach ((int i, int cell) in members.Index())
            {
                Span<double> f = buffer.AsSpan(i * window.Shape.Count, window.Shape.Count);
                cells.Read(cell, window, f);
                Interlocked.Add(ref source, SnapshotPart.Hash(cell, f));
            }

            work(record, new Tile(buffer, window, tiling.ShapeOf(record)));
            onProgress?.Invoke(Interlocked.Increment(ref done), share.Count);
        }

        try
        {
            loop.Run(share.Count, Take, cancellation);
            return source;
        }
        catch (OutOfMemoryException failure) when (failure is not InsufficientMemoryException)
        {
            throw CellLoop.Shortage(values, failure);
        }
    }
}
