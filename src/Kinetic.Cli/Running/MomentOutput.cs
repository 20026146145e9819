using Kinetic.IO.Files;
using Kinetic.IO.Tables;

namespace Kinetic.Cli.Running;

/// <summary>Where moments go: a .npy array if the name ends so, else a table, by default on standard output.</summary>
internal sealed class MomentOutput(string? path, TextWriter standardOutput) : IDisposable
{
    private readonly AtomicFile? _file = path is null ? null : new AtomicFile(path);

    public void Commit(MomentSheet sheet, bool isWide)
    {
        if (_file is not null && path!.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
        {
            sheet.WriteArray(_file.Stream);
        }
        else
        {
            TextWriter writer = _file is null ? standardOutput : new StreamWriter(_file.Stream);
            Action<TextWriter> write = isWide ? sheet.WriteWide : sheet.WriteLong;
            write(writer);
            writer.Flush();
        }

        _file?.Commit();
    }

    public void Dispose() => _file?.Dispose();
}
