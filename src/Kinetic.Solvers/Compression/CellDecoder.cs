using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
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
    private readonly QuantisedTucker _tucker;
    private readonly Correction _correction;
    private readonly IntegerModel _model = new();
    private readonly Seal _seal;
    private int _users;

    /// <summary>Sets up for the grid that the cells were encoded on.</summary>
    public CellDecoder(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        _grid = grid;
        _correction = new Correction(grid, grid.NewSweep(Correction.MostOrder + 1), Correction.MostOrder);
        _tucker = new QuantisedTucker(grid);
        _seal = new Seal(grid);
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
        bool isRead = _seal.IsIntact(bytes) && TryRead(bytes[..^Seal.Length], f);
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

        if (form > Form.RootTucker || default(Box).Code(ref coder, _grid) is not Box box)
        {
            return false;
        }

        Levels levels = new Levels(form).Code(ref coder);
        Span<double> values = f[..box.Shape.Count];
        if (
            !TryReadValues(ref coder, levels, box.Shape, values)
            || !_correction.TryRead(ref coder, _model, box, out bool isCorrected)
        )
        {
            return false;
        }

        _correction.IsDamped = levels.IsDamped;
        if (isCorrected)
        {
            _correction.Apply(values, levels.Unit);
        }
        else
        {
            Fields.Scale(values, levels.Unit, values);
        }

        if (!coder.IsAtEnd || !Fields.Survey(values).IsFinite)
        {
            return false;
        }

        box.Spread(f, _grid);
        Summary = RecordSummary.Of(levels, box, _tucker, isCorrected ? _correction.TermCount : 0);
        return true;
    }

    private bool TryReadValues(ref RangeDecoder coder, in Levels levels, Shape shape, Span<double> values)
    {
        if (levels.IsTucker)
        {
            if (!_tucker.TryRead(ref coder, _model, shape))
            {
                return false;
            }

            _tucker.Expand(levels, values);
        }
        else if (levels.Form == Form.Stored)
        {
            foreach (ref ulong bits in MemoryMarshal.Cast<double, ulong>(values))
            {
                bits = coder.Bits(0, 64);
            }
        }
        else
        {
            _model.Reset();
            _model.Read(ref coder, MemoryMarshal.Cast<double, long>(values), shape);
            levels.Restore(values);
        }

        return true;
    }
}
