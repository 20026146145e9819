using System.Buffers.Binary;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Turns the bytes of a <see cref="TileEncoder"/> back into cells. It allocates only for the first tile of each order.
/// Use one per thread.
/// </summary>
public sealed class TileDecoder
{
    /// <summary>The length of the code, and the checksum.</summary>
    internal const int TrailerLength = sizeof(int) + Seal.Length;

    private readonly TileRoom _room;
    private readonly SharedPart _part;
    private readonly CellDecoder _alone;
    private readonly OrthonormalCorrection?[] _corrections = new OrthonormalCorrection[Correction.MostOrder + 1];
    private readonly IntegerModel _model = new();
    private readonly Seal _seal;
    private readonly long[] _integers;
    private readonly (int Start, int Length, int Member)[] _places;
    private int _users;

    /// <summary>Sets up for the grid that the tiles were encoded on, and the most cells in one.</summary>
    public TileDecoder(VelocityGrid grid, int maxCells)
    {
        _room = new TileRoom(grid, maxCells);
        _part = new SharedPart(_room);
        _alone = new CellDecoder(grid);
        _seal = new Seal(grid);
        _integers = new long[maxCells];
        _places = new (int, int, int)[maxCells];
    }

    /// <summary>Decodes one tile.</summary>
    /// <param name="bytes">Exactly what the encoder wrote.</param>
    /// <param name="f">Receives the cells, one after another.</param>
    /// <returns>False, leaving zeros, if the bytes are damaged, or are of another grid or number of cells.</returns>
    /// <exception cref="ArgumentException">f is not a whole number of cells.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this decoder.</exception>
    public bool TryDecode(ReadOnlySpan<byte> bytes, Span<double> f)
    {
        int nodes = _room.Grid.Count;
        if (f.IsEmpty || f.Length % nodes != 0)
        {
            throw new ArgumentException($"f has {f.Length} values, but each cell has {nodes}.", nameof(f));
        }

        using SoleUse use = new(ref _users);
        bool isRead = TryOpen(bytes, f.Length / nodes);
        for (int cell = 0; isRead && cell < f.Length / nodes; cell++)
        {
            isRead = TryReadCell(bytes, cell, f.Slice(cell * nodes, nodes), out _);
        }

        if (!isRead)
        {
            f.Clear();
        }

        return isRead;
    }

    internal static Shape CodeShape<T>(ref T coder, Shape cells)
        where T : struct, ICoder, allows ref struct
    {
        int x = 1 + coder.Below(TileRoom.MostCells, cells.X - 1);
        int y = 1 + coder.Below(TileRoom.MostCells, cells.Y - 1);
        int z = 1 + coder.Below(TileRoom.MostCells, cells.Z - 1);
        return new Shape(x, y, z);
    }

    /// <summary>Reads what the cells share. False unless the bytes are a whole tile of so many cells.</summary>
    internal bool TryOpen(ReadOnlySpan<byte> bytes, int count)
    {
        if (count > _room.Cells || bytes.Length <= TrailerLength || !_seal.IsIntact(bytes))
        {
            return false;
        }

        int codeLength = BinaryPrimitives.ReadInt32LittleEndian(bytes[^TrailerLength..]);
        if (codeLength < 1 || codeLength > bytes.Length - TrailerLength)
        {
            return false;
        }

        RangeDecoder coder = new(bytes[..codeLength]);
        bool isTile = coder.Below(CellDecoder.FormCodes, 0) == (int)Form.Tile;
        Shape cells = CodeShape(ref coder, default);
        if (!isTile || cells.Count != count)
        {
            return false;
        }

        _model.Reset();
        _model.Read(ref coder, _integers.AsSpan(0, count), cells);
        if (Locate(count, codeLength, bytes.Length - TrailerLength) is not int members)
        {
            return false;
        }

        _part.Members = members == count ? cells : new Shape(members);
        bool isRead = (members == 0 || _part.TryRead(ref coder, _model)) && coder.IsAtEnd;
        if (isRead && members > 0)
        {
            _part.Expand();
        }

        return isRead;
    }

    /// <summary>Reads a cell of the tile that is open.</summary>
    internal bool TryReadCell(ReadOnlySpan<byte> bytes, int cell, Span<double> f, out RecordSummary summary)
    {
        (int start, int length, int member) = _places[cell];
        if (length > 0)
        {
            bool isWhole = _alone.TryDecode(bytes.Slice(start, length), f);
            summary = _alone.Summary;
            return isWhole;
        }

        summary = _part.Summary;
        Span<double> values = f[.._part.Box.Shape.Count];
        _part.ValuesOf(member).CopyTo(values);
        OrthonormalCorrection correction = _corrections[_part.Order] ??= new(_room.Grid, _part.Order);
        double step = OrthonormalCorrection.StepOf(_part.MomentStep, (int)_part.Grades[member]);
        if (
            !correction.TryApply(values, _part.Box, _part.CoefficientsOf(member), step, _part.ScaleOf(member))
            || !Fields.Survey(values).IsFinite
        )
        {
            return false;
        }

        _part.Box.Spread(f, _room.Grid);
        return true;
    }

    /// <summary>Finds each cell's own bytes. Returns the number of members, or null if the lengths do not add up.</summary>
    private int? Locate(int count, int start, int end)
    {
        int members = 0;
        for (int cell = 0; cell < count; cell++)
        {
            long length = _integers[cell] >> 1;
            if (_integers[cell] <= 0 || length > end - start)
            {
                return null;
            }

            _places[cell] = (start, (int)length, members);
            start += (int)length;
            members += (int)(_integers[cell] & 1);
        }

        return start == end ? members : null;
    }
}
