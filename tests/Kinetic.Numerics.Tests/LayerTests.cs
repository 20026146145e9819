using System.Text.RegularExpressions;

namespace Kinetic.Tests;

/// <summary>
/// A file's using lines show what it depends on. They may point only up the list in docs/architecture.md.
/// </summary>
public partial class LayerTests
{
    private static readonly string[][] Layers =
    [
        ["Kinetic.Simd"],
        ["Kinetic.Native"],
        ["Kinetic.Solvers/Grids"],
        ["Kinetic.Solvers/Threading", "Kinetic.Solvers/Entropy"],
        ["Kinetic.Solvers/Closure", "Kinetic.Solvers/Compression"],
        ["Kinetic.Solvers/Parts"],
        ["Kinetic.Solvers/Gases"],
        ["Kinetic.IO"],
        ["Kinetic.Cli", "Kinetic.Interop"],
    ];
    private static readonly (string Path, string Layer, string Code)[] Sources =
    [
        .. from path in Directory.GetFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
        let name = Path.GetRelativePath(Repository.File("src"), path).Replace('\\', '/')
        where !name.Contains("/obj/") && !name.Contains("/bin/")
        select (name, LayerOf(name), Prose().Replace(File.ReadAllText(path), "")),
    ];

    [Fact]
    public void NoFileUsesTheNamespaceOfALaterOrNeighbouringLayer() =>
        Assert.Empty(
            from source in Sources
            from used in Namespaces().Matches(source.Code)
            let layer = LayerOf(used.Groups[1].Value + "/" + used.Groups[2].Value)
            where used.Value != "Kinetic.Solvers" && !MayUse(source.Layer, layer)
            select $"{source.Path} uses {used.Value}"
        );

    // The public types of Kinetic.Solvers share one namespace, so they are found by name.
    [Fact]
    public void NoFileUsesAPublicTypeOfALaterLayer() =>
        Assert.Empty(
            from owner in Sources
            from type in PublicTypes().Matches(owner.Code)
            from source in Sources
            where
                Rank(source.Layer) < Rank(owner.Layer)
                && owner.Layer.StartsWith("Kinetic.Solvers", StringComparison.Ordinal)
                && source.Layer.Contains('/')
                && Regex.IsMatch(source.Code, $@"(?<![.\w]){type.Groups[1]}\b")
            select $"{source.Path} uses {type.Groups[1]}"
        );

    [Fact]
    public void InternalTypesOfTheSolversLiveInTheirFoldersNamespace() =>
        Assert.Empty(
            from source in Sources
            where source.Code.Contains("namespace Kinetic.Solvers;") && !PublicTypes().IsMatch(source.Code)
            select source.Path
        );

    private static string LayerOf(string path) =>
        Layers.SelectMany(layer => layer).FirstOrDefault(layer => path.StartsWith(layer, StringComparison.Ordinal))
        ?? path;

    private static int Rank(string layer) => Array.FindIndex(Layers, peers => peers.Contains(layer));

    private static bool MayUse(string user, string used) =>
        user == used || (Rank(used) >= 0 && Rank(used) < Rank(user));

    [GeneratedRegex(@"\b(Kinetic\.(?!Hpc)\w+)(?:\.(\w+))?")]
    private static partial Regex Namespaces();

    [GeneratedRegex(@"^public [a-z ]+ (\w+)", RegexOptions.Multiline)]
    private static partial Regex PublicTypes();

    [GeneratedRegex("//.*|\"[^\"\n]*\"")]
    private static partial Regex Prose();
}
