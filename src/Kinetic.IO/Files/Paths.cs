namespace Kinetic.IO.Files;

/// <summary>Opens inputs, and tells when two paths are one file.</summary>
internal static class Paths
{
    public static FileStream OpenInput(string path)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}.",
                path
            );
        }

        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
    }

    /// <summary>The full path, with the links in it followed.</summary>
    public static string Resolve(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not string folder)
        {
            return full;
        }

        FileInfo file = new(Path.Combine(Resolve(folder), Path.GetFileName(full)));
        return file.LinkTarget is null
            ? file.FullName
            : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>Moves a file over another. Windows refuses while a rank has that one open, which is never for long.</summary>
    public static void Replace(string source, string target) =>
        Retry(() => File.Move(source, target, overwrite: true), tries: OperatingSystem.IsWindows() ? 40 : 1);

    /// <summary>Tries again after a short pause for as long as the system refuses, but not if the file is gone.</summary>
    public static void Retry(Action action, int tries)
    {
        for (int left = tries - 1; ; left--)
        {
            try
            {
                action();
                return;
            }
            catch (Exception failure)
                when (left > 0 && failure is UnauthorizedAccessException or (IOException and not FileNotFoundException))
            {
                Thread.Sleep(millisecondsTimeout: 50);
            }
        }
    }

    /// <summary>Whether a path leads to a file that is not empty. Pipes and devices have no length.</summary>
    public static bool HasContents(string path) =>
        File.Exists(path) && new FileInfo(Resolve(path)) is { Exists: true, Length: > 0 };

    public static void RefuseToReplace(string? output, params IEnumerable<string?> inputs)
    {
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        if (
            output is not null
            && inputs.Any(input => input is not null && Resolve(input).Equals(Resolve(output), comparison))
        )
        {
            throw new IOException($"{output}: the output would replace an input. Choose another name.");
        }
    }
}
