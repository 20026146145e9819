using Kinetic.IO;
using Kinetic.Native;

namespace Kinetic.Benchmarks;

/// <summary>The native libraries and the data that this machine has.</summary>
internal static class Machine
{
    /// <summary>MKL may be named by path in KINETIC_MKL.</summary>
    public static Lapack[] Libraries { get; } =
    [.. new[] { "openblas", Environment.GetEnvironmentVariable("KINETIC_MKL") ?? "mkl" }.SelectMany(TryLoad)];

    public static IEnumerable<Contender> OnEachLibrary(Func<Lapack, Action> setUp, int units = 1) =>
        Libraries.Select(library => new Contender(
            library.Kind == LapackKind.Mkl ? "MKL" : "OpenBLAS",
            setUp(library),
            units
        ));

    /// <summary>The 128³ two-stream distribution, or null if it is not beside the checkout.</summary>
    public static double[]? TwoStream()
    {
        const string Path = "../shared/data/nufi_twostream_t35.h5";
        if (!File.Exists(Path))
        {
            return null;
        }

        using ArrayFile file = ArrayFile.Open(Path, new ArrayOptions { Axes = "zyx" });
        double[] f = new double[128 * 128 * 128];
        file.ReadCell(0, f);
        return f;
    }

    private static Lapack[] TryLoad(string choice)
    {
        try
        {
            return [Lapack.Load(choice)];
        }
        catch (DllNotFoundException)
        {
            return [];
        }
    }
}
