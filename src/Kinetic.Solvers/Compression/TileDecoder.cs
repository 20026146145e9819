using System.Buffers.Binary;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Legacy;
using Kinetic.Solvers.Compression.Tensors;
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
    internal const int TrailerLength = sizeof(int) + RecordChecksum.Length;

    private readonly TileWorkspace _workspace;
    private readonly TileBody _body;
    private readonly TileCorrections _corrections;
    private readonly TuckerTile _legacy;
    private readonly CellDecoder _alone;
    private readonly IntegerModel _model = new();
    private readonly RecordChecksum _checksum;
    private readonly long[] _integers;
    private readonly (int Start, int Length, int Member)[] _places;
    private Form _form;
    private int _users;

    /// <summary>Sets up for the grid that the tiles were encoded on, and the most cells in one.</summary>
    public TileDecoder(VelocityGrid grid, int maxCells)
    {
        _workspace = new TileWorkspace(grid, maxCells);
        _body = new TileBody(_workspace);
        _corrections = new TileCorrections(_workspace, _body);
        _legacy = new TuckerTile(_workspace, _body, _corrections);
        _alone = new CellDecoder(grid);
        _checksum = new RecordChecksum(grid);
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
        int nodes = _workspace.Grid.Count;
        if (f.IsEmpty || f.Length % nodes != 0)
        {
            throw new ArgumentException($"f has {f.Length} values, but each cell has {nodes}.", nameof(f));
        }

        using SoleUse use = new(ref _users);
        bool isRead = Open(bytes)?.Count == f.Length / nodes;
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

    internal static Shape CodeShape<T>(ref T coder, Shape cells, int limit = TileWorkspace.MostCells)
        where T : struct, ICoder, allows ref struct
    {
        int x = 1 + coder.Below(limit, cells.X - 1);
        int y = 1 + coder.Below(limit, cells.Y - 1);
        int z = 1 + coder.Below(limit, cells.Z - 1);
        return new Shape(x, y, z);
    }

    /// <summary>Reads what the cells share, and returns their shape; or null unless the bytes are a whole tile.</summary>
    internal Shape? Open(ReadOnlySpan<byte> bytes)
    {
        if (!_checksum.IsIntact(bytes))
        {
            return null;
        }

        RangeDecoder coder = new(bytes[..^RecordChecksum.Length]);
        _form = (Form)coder.Below(CellDecoder.FormCodes, 0);
        if (_form is not (Form.Tile or Form.TuckerTile))
        {
            _places[0] = (0, bytes.Length, 0);
            return new Shape(1);
        }

        int codeLength =
            bytes.Length > TrailerLength ? BinaryPrimitives.ReadInt32LittleEndian(bytes[^TrailerLength..]) : 0;
        if (codeLength < 1 || codeLength > bytes.Length - TrailerLength)
        {
            return null;
        }

        coder = new(bytes[..codeLength]);
        coder.Below(CellDecoder.FormCodes, 0);
        Shape cells = CodeShape(
            ref coder,
            default,
            _form == Form.Tile ? TileWorkspace.MostCells : TuckerTile.MostCells
        );
        if (cells.Count > _workspace.Cells)
        {
            return null;
        }

        _model.ReadAfresh(ref coder, _integers, cells);
        if (Locate(cells.Count, codeLength, bytes.Length - TrailerLength) is not int members)
        {
            return null;
        }

        _body.Members = members == cells.Count ? cells : new Shape(members);
        return (members == 0 || TryReadShared(ref coder)) && coder.IsAtEnd ? cells : null;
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

        summary = _body.SummaryWith(_corrections.Terms);
        Span<double> values = f[.._body.Box.Shape.Count];
        if (_form == Form.Tile)
        {
            _body.Expand(member, values);
        }
        else
        {
            _legacy.Expand(member, values);
        }

        if (!_corrections.TryApply(member, values) || !Fields.Survey(values).IsFinite)
        {
            return false;
        }

        _body.Box.Spread(f, _workspace.Grid);
        return true;
    }

    private bool TryReadShared(ref RangeDecoder coder)
    {
        if (_form == Form.TuckerTile)
        {
            return _legacy.TryRead(ref coder);
        }

        if (!_body.TryRead(ref coder) || !_corrections.TryRead(ref coder))
        {
            return false;
        }

        _body.ExpandSpace();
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
