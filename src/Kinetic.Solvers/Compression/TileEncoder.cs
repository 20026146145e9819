using System.Buffers.Binary;
using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// Turns a block of neighbouring cells into bytes together, which takes far fewer if they are alike. Each cell keeps
/// every promise of <see cref="CellEncoder"/>, and is coded alone where sharing does not pay.
/// It does not allocate. Use one per thread.
/// </summary>
/// <remarks><see cref="TileDecoder"/> reads the bytes, in this and every later release.</remarks>
public sealed class TileEncoder
{
    private readonly TileRoom _room;
    private readonly SharedPart _part;
    private readonly TileSearch _search;
    private readonly CellEncoder _alone;
    private readonly IntegerModel _model = new();
    private readonly Seal _seal;
    private readonly long[] _integers;
    private readonly byte[] _records;
    private Draft _best;
    private Draft _trial;
    private int _users;

    /// <summary>Sets up for a grid and an order. It reserves room for any tile, but touches only what each needs.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10.</param>
    /// <param name="maxCells">The most cells in a tile, up to 512. They share only up to 2²² values in all.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public TileEncoder(VelocityGrid grid, int order, int maxCells, Lapack? lapack = null)
        : this(new TileRoom(grid, maxCells), order, grid.Count, lapack ?? Lapack.Default) { }

    /// <summary>For cells on windows of at most so many nodes.</summary>
    internal TileEncoder(TileRoom room, int order, int nodes, Lapack lapack)
    {
        long length = 64 + (room.Cells * ((8L * nodes) + (nodes / 1024) + 48));
        MaxLength = length <= Array.MaxLength ? (int)length : throw new ArgumentException($"A tile of {room.Cells} cells of {room.Grid} nodes is too large: its values must take under 2 GB.");
        _room = room;
        _alone = new CellEncoder(room.Grid, order, lapack);
        _part = new SharedPart(room) { Order = order };
        _search = new TileSearch(room, _part, lapack);
        _seal = new Seal(room.Grid);
        _integers = new long[room.Cells];
        _records = GC.AllocateUninitializedArray<byte>(MaxLength);
        _best = new Draft(MaxLength, room.Cells);
        _trial = new Draft(MaxLength, room.Cells);
    }

    /// <summary>Room for this many bytes is enough for any tile: a little over 8 for each value.</summary>
    public int MaxLength { get; }

    /// <summary>Encodes one tile, and returns the number of bytes.</summary>
    /// <param name="f">The cells, one after another.</param>
    /// <param name="shape">The tile's one to three lengths in space. The last runs fastest.</param>
    /// <param name="bound">How near each decoded cell must be.</param>
    /// <param name="destination">Receives the bytes at its start.</param>
    /// <param name="results">Empty, or receives each cell's errors and its share of the bytes.</param>
    /// <param name="cancellation">Is looked at between cells.</param>
    /// <exception cref="ArgumentException">A value is not finite, a length is wrong, or the bytes do not fit.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this encoder.</exception>
    public int Encode(ReadOnlySpan<double> f, ReadOnlySpan<int> shape, ErrorBound bound, Span<byte> destination, Span<EncodingResult> results = default, CancellationToken cancellation = default)
    {
        Shape cells = ShapeOf(shape);
        if (f.Length != (long)cells.Count * _room.Grid.Count || (!results.IsEmpty && results.Length != cells.Count))
        {
            throw new ArgumentException($"A tile of {cells.Count} cells needs {_room.Grid.Count} values and one result for each, but there are {f.Length} values and {results.Length} results.");
        }

        using SoleUse use = new(ref _users);
        ReadOnlySpan<byte> record = Encode(new Tile(f, Box.Whole(_room.Grid), cells), bound, results, cancellation);
        return record.TryCopyTo(destination) ? record.Length : throw new ArgumentException($"The tile takes {record.Length} bytes, but there is room for {destination.Length}.", nameof(destination));
    }

    /// <summary>Returns bytes that last until the next call.</summary>
    internal ReadOnlySpan<byte> Encode(in Tile tile, ErrorBound bound, Span<EncodingResult> results, CancellationToken cancellation)
    {
        _best.Length = MaxLength + 1;
        if (_search.TryShare(tile, bound, cancellation))
        {
            Offer(tile, bound, _search.Cells, cancellation);
        }

        Offer(tile, bound, members: [], cancellation);
        _best.Results.AsSpan(0, results.Length).CopyTo(results);
        return _best.Bytes.AsSpan(0, _best.Length);
    }

    private Shape ShapeOf(ReadOnlySpan<int> shape)
    {
        if (shape.Length is < 1 or > 3 || shape.ContainsAnyExceptInRange(1, _room.Cells))
        {
            throw new ArgumentException($"A tile needs one to three lengths, each from 1 to {_room.Cells}.", nameof(shape));
        }

        Shape cells = new(shape[^1], shape.Length > 1 ? shape[^2] : 1, shape.Length > 2 ? shape[^3] : 1);
        Guard.Range(cells.Count, 1, _room.Cells, "The number of cells in the tile");
        return cells;
    }

    /// <summary>Drafts the tile with some members, and keeps it if it is the shortest. It stops once it cannot be.</summary>
    private void Offer(in Tile tile, ErrorBound bound, ReadOnlySpan<int> members, CancellationToken cancellation)
    {
        Span<EncodingResult> results = _trial.Results.AsSpan(0, tile.Cells.Count);
        int aloneLength = 0;
        int served = 0;
        for (int cell = 0; cell < results.Length; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            int member = members.IndexOf(cell);
            bool isServed = member >= 0 && _part.Grades[member] != SharedPart.Unused;
            results[cell] = isServed ? _search.Results[member] : EncodeAlone(tile, cell, bound, aloneLength);
            served += isServed ? 1 : 0;
            aloneLength += results[cell].Length;
            if (aloneLength >= _best.Length)
            {
                return;
            }
        }

        int room = _best.Length - 1 - aloneLength - TileDecoder.TrailerLength;
        int codeLength = room > 0 ? WriteCode(tile.Cells, members, _trial.Bytes.AsSpan(0, room)) : -1;
        if (codeLength < 0)
        {
            return;
        }

        _trial.Length = codeLength + aloneLength + TileDecoder.TrailerLength;
        Span<byte> record = _trial.Bytes.AsSpan(0, _trial.Length);
        _records.AsSpan(0, aloneLength).CopyTo(record[codeLength..]);
        BinaryPrimitives.WriteInt32LittleEndian(record[^TileDecoder.TrailerLength..], codeLength);
        _seal.Close(record);
        foreach (ref EncodingResult result in results)
        {
            result = result.Length > 0 ? result : result with { Length = Math.Max(1, (record.Length - aloneLength) / served) };
        }

        (_best, _trial) = (_trial, _best);
    }

    private EncodingResult EncodeAlone(in Tile tile, int cell, ErrorBound bound, int start)
    {
        try
        {
            return _alone.Encode(tile[cell], tile.Window, bound, _records.AsSpan(start));
        }
        catch (ArgumentException refusal)
        {
            throw new ArgumentException($"Cell {cell} of the tile: {refusal.Message}", refusal);
        }
    }

    private int WriteCode(Shape cells, ReadOnlySpan<int> members, Span<byte> room)
    {
        RangeEncoder coder = new(room);
        coder.Below(CellDecoder.FormCodes, (int)Form.Tile);
        TileDecoder.CodeShape(ref coder, cells);

        // Twice a cell's own length, and 1 if it is a member.
        Span<long> integers = _integers.AsSpan(0, cells.Count);
        for (int cell = 0; cell < integers.Length; cell++)
        {
            integers[cell] = (2L * _trial.Results[cell].Length) + (members.Contains(cell) ? 1 : 0);
        }

        _model.Reset();
        _model.Write(ref coder, integers, cells);
        if (!members.IsEmpty)
        {
            _part.Write(ref coder, _model);
        }

        return coder.Finish();
    }

    private sealed class Draft(int maxLength, int cells)
    {
        public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(maxLength);

        public EncodingResult[] Results { get; } = new EncodingResult[cells];

        public int Length { get; set; }
    }
}
