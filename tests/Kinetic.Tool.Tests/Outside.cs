using System.Diagnostics;

namespace Kinetic.Tests;

/// <summary>Programs that some tests run. Without one, those tests skip visibly.</summary>
internal static class Outside
{
    /// <summary>A Python with NumPy, h5py, netCDF4 and hdf5plugin. KINETIC_PYTHON may name it.</summary>
    public static string? Python { get; } =
        ((string[])[Environment.GetEnvironmentVariable("KINETIC_PYTHON") ?? "python3", "python"]).FirstOrDefault(
            python => Works(python, "-c", "import h5py, netCDF4, hdf5plugin")
        );

    public static bool HasMpi { get; } = Works("mpirun", "--version");

    public static bool HasC { get; } = Works("gcc", "--version");

    /// <summary>The path of one of Debian's builds of OpenBLAS.</summary>
    public static string? OpenBlas(string build) =>
        (Directory.Exists("/usr/lib") ? Directory.GetDirectories("/usr/lib") : [])
            .Select(folder => $"{folder}/openblas-{build}/libopenblas.so.0")
            .FirstOrDefault(File.Exists);

    public static (int Code, string Output) Run(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        params (string Name, string Value)[] variables
    )
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        start.Environment["PYTHONUTF8"] = "1";
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd() + errors.Result;
        process.WaitForExit();
        return (process.ExitCode, output.ReplaceLineEndings("\n"));
    }

    private static bool Works(string program, params string[] arguments)
    {
        try
        {
            return Run(program, arguments).Code == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }
}

internal sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute() =>
        Skip = Outside.Python is null ? "Needs Python with h5py, netCDF4 and hdf5plugin." : null;
}

internal sealed class UnixPythonFactAttribute : FactAttribute
{
    public UnixPythonFactAttribute() =>
        Skip = OperatingSystem.IsWindows() ? "Needs a Unix shell and its pipes." : new PythonFactAttribute().Skip;
}

internal sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() => Skip = Outside.HasMpi ? null : "Needs mpirun.";
}

internal sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = Repository.WithoutData;
}

internal sealed class OpenBlasTheoryAttribute : TheoryAttribute
{
    public OpenBlasTheoryAttribute() =>
        Skip =
            Outside.HasC
            && ((string[])["serial", "openmp", "pthread"]).All(build => Outside.OpenBlas(build) is not null)
                ? null
                : "Needs gcc and Debian's three builds of OpenBLAS.";
}
