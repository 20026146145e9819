using System.Runtime.InteropServices;

namespace Kinetic.Native.Libraries;

/// <summary>
/// MKL's front library loads its layers at the first call. On Linux it ends the process if one is missing, and it makes
/// their symbols global.
/// </summary>
internal static unsafe class MklLayers
{
    private const int Sequential = 1;

    /// <summary>Chooses layers that are there, before any call. False if there are none.</summary>
    public static bool TryChoose(nint library, string path)
    {
        if (
            !OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(library, "MKL_Set_Threading_Layer", out nint setLayer)
        )
        {
            return true;
        }

        string? folder = File.Exists(path)
            ? Path.GetDirectoryName(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            : null;

        bool Has(string name) => !string.IsNullOrEmpty(folder) && Directory.EnumerateFiles(folder, $"{name}.so*").Any();

        // Every call here is on one thread, so nothing is lost. An MKL that the host has used keeps its layer.
        if (!Has("libiomp5") || !Has("libmkl_intel_thread"))
        {
            _ = ((delegate* unmanaged<int, int>)setLayer)(Sequential);
        }

        return !Has("libmkl_rt") || (Has("libmkl_core") && Has("libmkl_intel_lp64") && Has("libmkl_sequential"));
    }
}
