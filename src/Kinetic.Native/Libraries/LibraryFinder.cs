using System.Runtime.InteropServices;

namespace Kinetic.Native.Libraries;

/// <summary>Turns a choice of library into the files to try, and loads the first that works.</summary>
internal static class LibraryFinder
{
    /// <param name="choice"><c>mkl</c>, <c>openblas</c> or a path.</param>
    /// <param name="failures">Receives each file that was tried in vain, with the reason.</param>
    public static NativeBackend? TryLoad(string choice, List<string> failures)
    {
        foreach (string candidate in Candidates(choice))
        {
            // With an assembly, the search covers the native assets of referenced packages as well as the system's
            // paths.
            if (!NativeLibrary.TryLoad(candidate, typeof(LibraryFinder).Assembly, null, out nint handle))
            {
                failures.Add(
                    File.Exists(candidate) ? $"{candidate} (it exists, but the loader refused it)" : candidate
                );
                continue;
            }

            if (!MklLayers.TryChoose(handle, candidate))
            {
                failures.Add($"{candidate} (the rest of MKL is not beside it)");
                continue;
            }

            try
            {
                return new NativeBackend(handle, candidate);
            }
            catch (EntryPointNotFoundException missing)
            {
                failures.Add($"{candidate} ({missing.Message})");
            }
        }

        return null;
    }

    private static IEnumerable<string> Candidates(string choice)
    {
        string[]? names = choice.ToLowerInvariant() switch
        {
            "mkl" when OperatingSystem.IsWindows() => ["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll"],
            "mkl" when OperatingSystem.IsMacOS() => ["libmkl_rt.dylib", "libmkl_rt.2.dylib"],
            "mkl" => ["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2"],
            "openblas" when OperatingSystem.IsWindows() => ["libopenblas.dll", "openblas.dll"],
            "openblas" when OperatingSystem.IsMacOS() => ["libopenblas.dylib", "libopenblas.0.dylib"],
            "openblas" => ["libopenblas.so.0", "libopenblas.so", "libopenblas64.so.0"],
            _ => null,
        };

        return names is null
            ? [File.Exists(choice) ? Path.GetFullPath(choice) : choice]
            : names.Concat(InstallFolders().SelectMany(folder => names.Select(name => Path.Combine(folder, name))));
    }

    private static IEnumerable<string> InstallFolders() =>
        from variable in (string[])["MKLROOT", "CONDA_PREFIX"]
        let root = Environment.GetEnvironmentVariable(variable)
        where !string.IsNullOrEmpty(root)
        from below in (string[])["lib", "lib/intel64", "bin", "Library/bin", "redist/intel64"]
        let folder = Path.GetFullPath(Path.Combine(root, below))
        where Directory.Exists(folder)
        select folder;
}
