using System.Globalization;
using System.Runtime.CompilerServices;

namespace Kinetic.Tests;

/// <summary>Files of the checkout, and the data beside it.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string? WithoutData =>
        Directory.Exists(Data("")) ? null : "Needs the distributions in ../shared/data.";

    /// <summary>
    /// All 60 model cases from an independent NumPy solver, converged to 1e-13: model, order, λ, nodes kept at ε =
    /// 1e-7, then before thresholding the L2 error, the next moments' error and size, and the largest f.
    /// </summary>
    public static IEnumerable<(string Model, double[] Numbers)> ClosureTable =>
        ReadClosureTable(File("tests/Support/closure-table.csv"));

    public static IEnumerable<(string Model, double[] Numbers)> ReadClosureTable(string path) =>
        System
            .IO.File.ReadLines(path)
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(fields =>
                (fields[0], Array.ConvertAll(fields[1..], field => double.Parse(field, CultureInfo.InvariantCulture)))
            );

    public static string File(string path) => Path.Combine(Root, path);

    public static string Data(string name) => Path.GetFullPath(Path.Combine(Root, "../shared/data", name));

    /// <summary>The first fenced block of a language in a page of the docs.</summary>
    public static string CodeBlock(string page, string language) =>
        System.IO.File.ReadAllText(File(page)).ReplaceLineEndings("\n").Split($"```{language}\n")[1].Split("```")[0];

    /// <summary>Checks that a page shows the code that follows "// Example: name" in the calling file.</summary>
    public static void AssertShown(string page, string name, [CallerFilePath] string source = "")
    {
        static string Squeezed(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        string example = System.IO.File.ReadAllText(source).Split($"// Example: {name}")[1].Split("// End of example")[
            0
        ];
        Assert.Contains(Squeezed(example), Squeezed(System.IO.File.ReadAllText(File(page))));
    }

    private static string FindRoot(DirectoryInfo folder) =>
        folder.GetFiles("Kinetic.Hpc.sln").Length > 0 ? folder.FullName : FindRoot(folder.Parent!);
}
