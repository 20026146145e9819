using System.Buffers.Binary;
using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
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
    private readonly TileRoom _room;
    private readonly SharedPart _part;
    private readonly TileSearch _search;
    private readonly LoneCells _alone;
    private readonly IntegerModel _model = new();
    private readonly Seal _seal;
    private readonly long[] _integers;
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
        MaxLength =
            length <= Array.MaxLength
                ? (int)length
                : throw new ArgumentException(
                    $"A tile of {room.Cells} cells of {room.Grid} nodes is too large: its values must take under 2 GB."
                );
        _room = room;
        _alone = new LoneCells(room, order, MaxLength, lapack);
        _part = new SharedPart(room) { Order = order };
        _search = new TileSearch(room, _part, lapack);
        _seal = new Seal(room.Grid);
        _integers = new long[room.Cells];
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
        if (f.Length != (long)cells.Count * _room.Grid.Count || (!results.IsEmpty && results.Length != cells.Count))
        {
            throw new ArgumentException(
                $"A tile of {cells.Count} cells needs {_room.Grid.Count} values and one result for each, but there are {f.Length} values and {results.Length} results."
            );
        }

        using SoleUse use = new(ref _users);
        ReadOnlySpan<byte> record = Encode(new Tile(f, Box.Whole(_room.Grid), cells), bound, results, cancellation);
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
        _best.Length = MaxLength + 1;
        _alone.Begin(bound, cancellation);
        if (_search.TryStart(tile, bound, cancellation))
        {
            do
            {
                Offer(tile, _search.Cells, cancellation);
            } while (!_search.IsSettled && TryServeMore(tile, cancellation));

            ShrinkCorrections(tile, cancellation);
        }

        Offer(tile, members: [], cancellation);
        _best.Results.AsSpan(0, results.Length).CopyTo(results);
        return _best.Bytes.AsSpan(0, _best.Length);
    }

    private Shape ShapeOf(ReadOnlySpan<int> shape)
    {
        if (shape.Length is < 1 or > 3 || shape.ContainsAnyExceptInRange(1, _room.Cells))
        {
            throw new ArgumentException(
                $"A tile needs one to three lengths, each from 1 to {_room.Cells}.",
                nameof(shape)
            );
        }

        Shape cells = new(shape[^1], shape.Length > 1 ? shape[^2] : 1, shape.Length > 2 ? shape[^3] : 1);
        Guard.Range(cells.Count, 1, _room.Cells, "The number of cells in the tile");
        return cells;
    }

    /// <summary>Goes to finer steps until one serves more members. False once they cost more than those members do alone.</summary>
    private bool TryServeMore(in Tile tile, CancellationToken cancellation)
    {
        long room = _part.MeasureTensor(_trial.Bytes, _model);
        for (int member = 0; member < _search.Cells.Length; member++)
        {
            cancellation.ThrowIfCancellationRequested();
            room += _part.Grades[member] == SharedPart.Unused ? _alone.Encode(tile, _search.Cells[member]).Length : 0;
        }

        Span<byte> bytes = _trial.Bytes.AsSpan(0, (int)Math.Clamp(room, 0, _best.Length - 1));
        while (_search.TryRefine() && _part.MeasureTensor(bytes, _model) >= 0)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_search.TryServeMore(cancellation))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Half the step takes about a bit off every coefficient, which may be more than it adds to the tensor.</summary>
    private void ShrinkCorrections(in Tile tile, CancellationToken cancellation)
    {
        int gain = _search.Cells.Length * _part.Terms / 8;
        for (int before = int.MaxValue; _search.IsSettled && _best.Length < before; )
        {
            before = _best.Length;
            int room = Math.Min(_part.MeasureTensor(_trial.Bytes, _model) + gain, before - 1);
            if (
                !_search.TryRefine()
                || !_search.TryRefine()
                || _part.MeasureTensor(_trial.Bytes.AsSpan(0, room), _model) < 0
            )
            {
                return;
            }

            _search.Refit(cancellation);
            Offer(tile, _search.Cells, cancellation);
        }
    }

    /// <summary>Drafts the tile with some members, and keeps it if it is the shortest. It stops once it cannot be.</summary>
    private void Offer(in Tile tile, ReadOnlySpan<int> members, CancellationToken cancellation)
    {
        Span<EncodingResult> results = _trial.Results.AsSpan(0, tile.Cells.Count);
        int aloneLength = 0;
        int served = 0;
        for (int cell = 0; cell < results.Length; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            int member = members.IndexOf(cell);
            bool isServed = member >= 0 && _part.Grades[member] != SharedPart.Unused;
            results[cell] = isServed ? _search.Results[member] : _alone.Encode(tile, cell);
            served += isServed ? 1 : 0;
            aloneLength += results[cell].Length;
            if (aloneLength >= _best.Length)
            {
                return;
            }
        }

        int room = _best.Length - 1 - aloneLength - TileDecoder.TrailerLength;
        int codeLength =
            room > 0 && (members.IsEmpty || served > 0)
                ? WriteCode(tile.Cells, members, _trial.Bytes.AsSpan(0, room))
                : -1;
        if (codeLength < 0)
        {
            return;
        }

        _trial.Length = codeLength + aloneLength + TileDecoder.TrailerLength;
        Span<byte> record = _trial.Bytes.AsSpan(0, _trial.Length);
        for (int cell = 0, start = codeLength; cell < results.Length; start += results[cell++].Length)
        {
            _alone.BytesOf(cell)[..results[cell].Length].CopyTo(record[start..]);
        }

        BinaryPrimitives.WriteInt32LittleEndian(record[^TileDecoder.TrailerLength..], codeLength);
        _seal.Close(record);
        foreach (ref EncodingResult result in results)
        {
            result =
                result.Length > 0
                    ? result
                    : result with
                    {
                        Length = Math.Max(1, (record.Length - aloneLength) / served),
                    };
        }

        (_best, _trial) = (_trial, _best);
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
