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
