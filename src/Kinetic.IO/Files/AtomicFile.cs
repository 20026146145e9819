using Microsoft.Win32.SafeHandles;

namespace Kinetic.IO.Files;

/// <summary>
/// An output that appears whole or not at all: it is written beside its place, and renamed there on commit.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly long _limit = SizeLimit.Bytes;
    private readonly FileStream _stream;
    private readonly SafeFileHandle _handle;
    private readonly string _path;
    private readonly string _target;
    private readonly string _temporary;
    private long _end;

    public AtomicFile(string path)
    {
        _path = path;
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
            _stream = new FileStream(
                _temporary,
                FileMode.CreateNew,
                FileAccess.ReadWrite,
                FileShare.Read,
                bufferSize: 0
            );
            _handle = _stream.SafeFileHandle;
        }
        catch (UnauthorizedAccessException denied)
        {
            throw new IOException($"{path}: cannot be written: its folder is read-only.", denied);
        }

        // Before anything is written, so that private data is never open to others.
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(_handle, File.GetUnixFileMode(_target));
        }
    }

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
        file.Append(bytes);
        file.Commit();
    }

    /// <summary>Writes after whatever has been appended, from any thread, and returns where.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        long offset = Interlocked.Add(ref _end, bytes.Length) - bytes.Length;
        Write(offset, bytes);
        return offset;
    }

    /// <summary>Writes from any thread.</summary>
    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        RequireRoom(offset + bytes.Length);
        try
        {
            RandomAccess.Write(_handle, bytes, offset);
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            throw Failed(failure);
        }
    }

    public void SetLength(long length)
    {
        RequireRoom(length);
        try
        {
            RandomAccess.SetLength(_handle, length);
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            throw Failed(failure);
        }
    }

    /// <summary>What has been written so far, for as long as this is open.</summary>
    public InputFile ReadBack(string? name = null) => new(name ?? _path, _stream);

    public void Commit()
    {
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        Paths.Replace(_temporary, _target);
    }

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        finally
        {
            File.Delete(_temporary);
        }
    }

    private void RequireRoom(long length)
    {
        if (length > _limit)
        {
            throw new IOException(
                $"{_path}: cannot be written: it would pass this process's limit of {_limit} bytes for a file (ulimit -f)."
            );
        }
    }

    // .NET reports a file that is too large for its disk as a bad argument, and names the temporary file.
    private IOException Failed(Exception failure) =>
        new(
            $"{_path}: cannot be written: {(failure is IOException ? failure.Message.Split(" : ")[0] : "it is too large for its file system")}.",
            failure
        );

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
