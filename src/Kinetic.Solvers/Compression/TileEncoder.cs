using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// Turns a block of neighbouring cells into bytes together, which takes far fewer if they are alike. Each cell keeps
/// every promise of <see cref="CellEncoder"/>, and is coded alone where sharing does not pay.
/// It does not allocate. Use one per thread.
/// </summary>
/// <remarks><see cref="TileDecoder"/> reads the bytes, in this and every later release.</remarks>
public sealed class TileEncoder
{
    private readonly TileWorkspace _workspace;
    private readonly Preparation _preparation;
    private readonly LoneCells _alone;
    private readonly TileSharing? _sharing;
    private int _users;

    /// <summary>Sets up for a grid and an order. It reserves room for any tile, but touches only what each needs.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10; or <see cref="Moments.Conserved"/>.</param>
    /// <param name="maxCells">The most cells in a tile, up to 1,024. They share only up to 2²² values in all.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public TileEncoder(VelocityGrid grid, int order, int maxCells, Lapack? lapack = null)
        : this(new TileWorkspace(grid, maxCells), order, grid.Count, lapack ?? Lapack.Default) { }

    /// <summary>For cells on windows of at most so many nodes.</summary>
    internal TileEncoder(TileWorkspace workspace, int order, int nodes, Lapack lapack)
    {
        long length = 64 + (workspace.Cells * ((8L * nodes) + (nodes / 1024) + 48));
        MaxLength =
            length <= Array.MaxLength
                ? (int)length
                : throw new ArgumentException(
                    $"A tile of {workspace.Cells} cells of {workspace.Grid} nodes is too large: its values must take under 2 GB."
                );
        _workspace = workspace;
        _preparation = new Preparation(workspace.Grid, Guard.KeptOrder(order), workspace.Cells, nodes, lapack);
        _alone = new LoneCells(workspace, order, MaxLength, lapack);
        _sharing = workspace.Cells > 1 ? new TileSharing(workspace, order, _alone, MaxLength, lapack) : null;
    }

    /// <summary>Room for this many bytes is enough for any tile: a little over 8 for each value.</summary>
    public int MaxLength { get; }

    /// <summary>Encodes one tile, and returns the number of bytes.</summary>
    /// <param name="f">The cells, one after another.</param>
    /// <param name="shape">The tile's one to three lengths in space. The last runs fastest.</param>
    /// <param name="bound">How near each decoded cell must be.</param>
    /// <param name="destination">Receives the bytes at its start.</param>
    /// <param name="results">Empty, or receives each cell's errors and its share of the bytes.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    /// <exception cref="ArgumentException">A value is not finite, a length is wrong, or the bytes do not fit.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this encoder.</exception>
    public int Encode(
        ReadOnlySpan<double> f,
        ReadOnlySpan<int> shape,
        ErrorBound bound,
        Span<byte> destination,
        Span<EncodingResult> results = default,
        CancellationToken cancellation = default
    )
    {
        Shape cells = ShapeOf(shape);
        if (
            f.Length != (long)cells.Count * _workspace.Grid.Count
            || (!results.IsEmpty && results.Length != cells.Count)
        )
        {
            throw new ArgumentException(
                $"A tile of {cells.Count} cells needs {_workspace.Grid.Count} values and one result for each, but there are {f.Length} values and {results.Length} results."
            );
        }

        using SoleUse use = new(ref _users);
        ReadOnlySpan<byte> record = Encode(
            new Tile(f, Box.Whole(_workspace.Grid), cells),
            bound,
            results,
            cancellation
        );
        return record.TryCopyTo(destination)
            ? record.Length
            : throw new ArgumentException(
                $"The tile takes {record.Length} bytes, but there is room for {destination.Length}.",
                nameof(destination)
            );
    }

    /// <summary>Returns bytes that last until the next call.</summary>
    internal ReadOnlySpan<byte> Encode(
        in Tile tile,
        ErrorBound bound,
        Span<EncodingResult> results,
        CancellationToken cancellation
    )
    {
        _alone.Begin(bound, cancellation);
        Tile prepared = _preparation.Prepare(tile, bound, cancellation);
        if (tile.Cells.Count == 1)
        {
            results.Fill(_alone.Encode(prepared, 0));
        }

        ReadOnlySpan<byte> record =
            tile.Cells.Count == 1 ? _alone.BytesOf(0) : _sharing!.Encode(prepared, bound, results, cancellation);
        _preparation.Finish(tile, record, results);
        return record;
    }

    private Shape ShapeOf(ReadOnlySpan<int> shape)
    {
        if (shape.Length is < 1 or > 3 || shape.ContainsAnyExceptInRange(1, _workspace.Cells))
        {
            throw new ArgumentException(
                $"A tile needs one to three lengths, each from 1 to {_workspace.Cells}.",
                nameof(shape)
            );
        }

        Shape cells = new(shape[^1], shape.Length > 1 ? shape[^2] : 1, shape.Length > 2 ? shape[^3] : 1);
        Guard.Range(cells.Count, 1, _workspace.Cells, "The number of cells in the tile");
        return cells;
    }
}
