using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Files;
using Kinetic.IO.Tables;

namespace Kinetic.Cli.Running;

/// <summary>
/// Where moments go, a cell at a time and in order: a .npy array if the name ends so, else a table, by default on
/// standard output.
/// </summary>
internal sealed class MomentOutput : IDisposable
{
    private const int HeldBytes = 1 << 16;

    private readonly StringWriter _rows = new(CultureInfo.InvariantCulture);
    private readonly MemoryStream _held = new();
    private readonly AtomicFile? _file;
    private readonly TextWriter _standardOutput;
    private readonly MomentSheet _sheet;
    private readonly bool _isArray;
    private readonly bool _isWide;
    private readonly char _separator;
    private bool _hasHeader;

    public MomentOutput(string? path, TextWriter standardOutput, MomentSheet sheet, bool isWide)
    {
        _isArray = OutputFormats.Of(path, "moments", OutputFormat.Table, OutputFormat.NumPy) == OutputFormat.NumPy;
        _separator = path?.EndsWith(".tsv", StringComparison.OrdinalIgnoreCase) == true ? '\t' : ',';
        _file = path is null ? null : new AtomicFile(path);
        _standardOutput = standardOutput;
        _sheet = sheet;
        _isWide = isWide;
    }

    public void Write(int cell, ReadOnlySpan<double> moments)
    {
        if (_isArray)
        {
            _held.Write(_hasHeader ? [] : _sheet.ArrayHeader);
            _held.Write(MemoryMarshal.AsBytes(moments));
        }
        else
        {
            TextWriter table = _file is null ? _standardOutput : _rows;
            table.Write(_hasHeader ? "" : _sheet.Header(_isWide));
            _sheet.Write(table, _isWide, cell, moments);
        }

        _hasHeader = true;
        if (_held.Length + _rows.GetStringBuilder().Length >= HeldBytes)
        {
            Flush();
        }
    }

    public void Commit()
    {
        Flush();
        _standardOutput.Flush();
        _file?.Commit();
    }

    public void Dispose() => _file?.Dispose();

    private void Flush()
    {
        StringBuilder rows = _rows.GetStringBuilder();
        _held.Write(Encoding.UTF8.GetBytes(rows.Replace(',', _separator).ToString()));
        _file?.Append(_held.GetBuffer().AsSpan(0, (int)_held.Length));
        rows.Clear();
        _held.SetLength(0);
    }
}
