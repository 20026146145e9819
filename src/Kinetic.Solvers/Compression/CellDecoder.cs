using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Legacy;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Turns the bytes of a <see cref="CellEncoder"/> back into a distribution. It does not allocate. Use one per thread.
/// </summary>
public sealed class CellDecoder
{
    /// <summary>A record has room for forms to come.</summary>
    internal const int FormCodes = 16;

    private readonly VelocityGrid _grid;
    private readonly TileBody _body;
    private readonly TuckerRecord _tucker;
    private readonly Correction _correction;
    private readonly IntegerModel _model = new();
    private readonly RecordChecksum _checksum;
    private int _users;

    /// <summary>Sets up for the grid that the cells were encoded on.</summary>
    public CellDecoder(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        _grid = grid;
        _correction = new Correction(grid, grid.NewSweep(Correction.MostOrder + 1), Correction.MostOrder);
        _body = new TileBody(new TileWorkspace(grid, maxCells: 1)) { Members = new Shape(1) };
        _tucker = new TuckerRecord(grid);
        _checksum = new RecordChecksum(grid);
    }

    /// <summary>Of the cell that was decoded last.</summary>
    internal RecordSummary Summary { get; private set; }

    /// <summary>Decodes one cell.</summary>
    /// <param name="bytes">Exactly what the encoder wrote.</param>
    /// <param name="f">Receives a value for each node.</param>
    /// <returns>False, leaving zeros, if the bytes are damaged or are of a grid with other nodes.</returns>
    /// <exception cref="ArgumentException">f has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using this decoder.</exception>
    public bool TryDecode(ReadOnlySpan<byte> bytes, Span<double> f)
    {
        Guard.Field(f, _grid);
        using SoleUse use = new(ref _users);
        Summary = default;
        bool isRead = _checksum.IsIntact(bytes) && TryRead(bytes[..^RecordChecksum.Length], f);
        if (!isRead)
        {
            f.Clear();
        }

        return isRead;
    }

    private bool TryRead(ReadOnlySpan<byte> code, Span<double> f)
    {
        RangeDecoder coder = new(code);
        Form form = (Form)coder.Below(FormCodes, 0);
        if (form == Form.Empty)
        {
            f.Clear();
            return coder.IsAtEnd;
        }

        if (
            (form == Form.Tensor ? ReadTensor(ref coder, f) : ReadLevels(ref coder, form, f)) is not Plain plain
            || !_correction.TryRead(ref coder, _model, plain.Box, out bool isCorrected)
        )
        {
            return false;
        }

        Span<double> values = f[..plain.Box.Shape.Count];
        _correction.IsDamped = form == Form.Logarithm;
        if (isCorrected)
        {
            _correction.Apply(values, plain.Unit);
        }
        else
        {
            Fields.Scale(values, plain.Unit, values);
        }

        if (!coder.IsAtEnd || !Fields.Survey(values).IsFinite)
        {
            return false;
        }

        plain.Box.Spread(f, _grid);
        Summary = plain.Summary with { Numbers = plain.Summary.Numbers + (isCorrected ? _correction.TermCount : 0) };
        return true;
    }

    private Plain? ReadTensor(ref RangeDecoder coder, Span<double> f)
    {
        if (!_body.TryRead(ref coder))
        {
            return null;
        }

        _body.Expand(0, f[.._body.Box.Shape.Count]);
        return new Plain(_body.Box, _body.ScaleOf(0), _body.SummaryWith(terms: 0));
    }

    private Plain? ReadLevels(ref RangeDecoder coder, Form form, Span<double> f)
    {
        if (form > Form.RootTucker || default(Box).Code(ref coder, _grid) is not Box box)
        {
            return null;
        }

        Levels levels = new Levels(form).Code(ref coder);
        Span<double> values = f[..box.Shape.Count];
        if (form is Form.Tucker or Form.RootTucker)
        {
            return _tucker.TryRead(ref coder, levels, box.Shape, values)
                ? new(box, levels.Unit, _tucker.Summary)
                : null;
        }

        if (form == Form.Stored)
        {
            foreach (ref ulong bits in MemoryMarshal.Cast<double, ulong>(values))
            {
                bits = coder.Bits(0, 64);
            }
        }
        else
        {
            _model.ReadAfresh(ref coder, MemoryMarshal.Cast<double, long>(values), box.Shape);
            levels.Restore(values);
        }

        return new Plain(box, levels.Unit, new RecordSummary(null, values.Length));
    }

    /// <summary>A cell before its correction, whose values are at the start of f.</summary>
    private readonly record struct Plain(Box Box, double Unit, RecordSummary Summary);
}
