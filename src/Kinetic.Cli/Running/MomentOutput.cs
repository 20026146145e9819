using System.Runtime.InteropServices;
using Kinetic.IO.Files;
using Kinetic.IO.Tables;

namespace Kinetic.Cli.Running;

/// <summary>
/// Where moments go, a cell at a time and in order: a .npy array if the name ends so, else a table, by default on
/// standard output.
/// </summary>
internal sealed class MomentOutput : IDisposable
{
    private readonly AtomicFile? _file;
    private readonly TextWriter? _table;
    private readonly MomentSheet _sheet;
    private readonly bool _isWide;
    private bool _hasHeader;

    public MomentOutput(string? path, TextWriter standardOutput, MomentSheet sheet, bool isWide)
    {
        _file = path is null ? null : new AtomicFile(path);
        _sheet = sheet;
        _isWide = isWide;
        bool isArray = path?.EndsWith(".npy", StringComparison.OrdinalIgnoreCase) ?? false;
        _table =
            isArray ? null
            : _file is null ? standardOutput
            : new StreamWriter(_file.Stream);
    }

    public void Write(int cell, ReadOnlySpan<double> moments)
    {
        if (_table is null)
        {
            _file!.Stream.Write(_hasHeader ? [] : _sheet.ArrayHeader);
            _file.Stream.Write(MemoryMarshal.AsBytes(moments));
        }
        else
        {
            _table.Write(_hasHeader ? "" : _sheet.Header(_isWide));
            _sheet.Write(_table, _isWide, cell, moments);
        }

        _hasHeader = true;
    }

    public void Commit()
    {
        _table?.Flush();
        _file?.Commit();
    }

    public void Dispose() => _file?.Dispose();
}
