using System.Buffers.Binary;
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
    // So many cells are coded alone, to learn what that takes.
    private const int Probes = 3;

    // A finer step adds about this share to the shared bytes, so fewer lone ones are not worth trying to serve.
    private const double FinerShare = 0.2;

    private readonly TileRoom _room;
    private readonly TileBody _body;
    private readonly TileMembers _members;
    private readonly TileCorrections _corrections;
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
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10; or <see cref="Moments.Conserved"/>.</param>
    /// <param name="maxCells">The most cells in a tile, up to 1,024. They share only up to 2²² values in all.</param>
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
        _body = new TileBody(room);
        _members = new TileMembers(room, _body, room.NewBuffer());
        _corrections = new TileCorrections(room, _body) { Order = order };
        _search = new TileSearch(room, _body, _members, _corrections, lapack);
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
        if (tile.Cells.Count == 1)
        {
            results.Fill(_alone.Encode(tile, 0));
            return _alone.BytesOf(0);
        }

        double allAlone = 0;
        if (bound.Floor is null && _members.TryLoad(tile, bound.Tolerance))
        {
            double aloneLength = ProbeAlone(tile);
            allAlone = aloneLength * _members.Cells.Length;
            Share(tile, bound, aloneLength, cancellation);
        }

        // The probes may have hit the dearer cells.
        if (allAlone < 2.0 * _best.Length || _best.Length > MaxLength)
        {
            Offer(tile, members: [], cancellation);
        }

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

    /// <summary>The mean bytes of a few members that are coded alone.</summary>
    private double ProbeAlone(in Tile tile)
    {
        double sum = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            sum += _alone.Encode(tile, _members.Cells[((2 * probe) + 1) * _members.Cells.Length / (2 * Probes)]).Length;
        }

        return sum / Probes;
    }

    /// <summary>Offers the members together, at finer and finer steps for as long as too many are left to be coded alone.</summary>
    private void Share(in Tile tile, ErrorBound bound, double aloneLength, CancellationToken cancellation)
    {
        for (bool isFound = _search.TryStart(bound, aloneLength, cancellation); isFound; )
        {
            Offer(tile, _members.Cells, cancellation);
            double tensor = _body.Quantised.Length;
            double unserved = _search.Unserved * aloneLength;
            isFound = unserved > FinerShare * tensor && _search.TryRefine(Math.Min(tensor + unserved, _best.Length));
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
            EncodingResult? shared = members.BinarySearch(cell) is >= 0 and int member ? _search.Results[member] : null;
            results[cell] = shared ?? _alone.Encode(tile, cell);
            served += shared is null ? 0 : 1;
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
            integers[cell] = (2L * _trial.Results[cell].Length) + (members.BinarySearch(cell) >= 0 ? 1 : 0);
        }

        _model.Reset();
        _model.Write(ref coder, integers, cells);
        if (!members.IsEmpty)
        {
            _body.Write(ref coder);
            _corrections.Write(ref coder);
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
