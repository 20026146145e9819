namespace Kinetic.IO.Files;

/// <summary>
/// An output that appears whole or not at all: it is written beside its place, and renamed there on commit.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string _target;
    private readonly string _temporary;

    public AtomicFile(string path)
    {
        _target = Paths.Resolve(path);
        string folder = Path.GetDirectoryName(_target) ?? _target;
        string? fault =
            Directory.Exists(_target) ? "it is a folder"
            : !Directory.Exists(folder) ? "its folder does not exist"
            : folder == "/dev" || folder.StartsWith("/proc/", StringComparison.Ordinal) || folder == "/dev/pts"
                ? "it is a device, and outputs must be files"
            : IsPipe(_target) ? "it is a pipe, and outputs must be files"
            : null;
        if (fault is not null)
        {
            throw new IOException($"{path}: cannot be written: {fault}.");
        }

        _temporary = Path.Combine(folder, $".kinetic-{Guid.NewGuid():N}.tmp");
        try
        {
            Stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite);
        }
        catch (UnauthorizedAccessException denied)
        {
            throw new IOException($"{path}: cannot be written: its folder is read-only.", denied);
        }

        // Before anything is written, so that private data is never open to others.
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(Stream.SafeFileHandle, File.GetUnixFileMode(_target));
        }
    }

    public FileStream Stream { get; }

    /// <summary>
    /// Working space beside an output, never to be committed. Where an open file can be unlinked, even a kill leaves
    /// nothing of it.
    /// </summary>
    public static AtomicFile Scratch(string path)
    {
        AtomicFile file = new(path);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(file._temporary);
        }

        return file;
    }

    public static void WriteAllBytes(string path, ReadOnlySpan<byte> bytes)
    {
        using AtomicFile file = new(path);
        file.Stream.Write(bytes);
        file.Commit();
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(_temporary, _target, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            File.Delete(_temporary);
        }
    }

    // A pipe has no length, and opening it for reading and writing at once does not wait for its other end.
    private static bool IsPipe(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: 0 })
        {
            return false;
        }

        try
        {
            using FileStream existing = new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            return !existing.CanSeek;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
