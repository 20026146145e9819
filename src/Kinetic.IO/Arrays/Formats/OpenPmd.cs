using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The axes of a mesh, as the openPMD standard gives them.</summary>
internal static class OpenPmd
{
    public const string Labels = "axisLabels";

    /// <summary>The attributes that lay out a file of that standard, and would be false in any other.</summary>
    public static IReadOnlyList<string> Attributes { get; } =
    [
        Labels,
        "dataOrder",
        "gridSpacing",
        "gridGlobalOffset",
        "gridUnitSI",
        "openPMD",
        "openPMDextension",
        "basePath",
        "meshesPath",
        "particlesPath",
        "iterationEncoding",
        "iterationFormat",
    ];

    /// <summary>Node i is at (gridGlobalOffset + (i + position)·gridSpacing)·gridUnitSI. None if the labels do not fit.</summary>
    /// <param name="mesh">The record's attributes.</param>
    /// <param name="component">Those of the array, which may be the record.</param>
    /// <param name="shape">The array's.</param>
    public static Dimension[] Dimensions(AttributeSet mesh, AttributeSet component, long[] shape)
    {
        string[] labels = mesh.Texts(Labels);

        // Every list is in the writer's own order, which for Fortran is the reverse of the file's.
        bool isReversed = mesh.Texts("dataOrder") is ["F"];
        Dimension At(int dimension)
        {
            int i = isReversed ? shape.Length - 1 - dimension : dimension;
            double Of(AttributeSet owner, string name, double usual) =>
                owner.Numbers(name) switch
                {
                    [] => usual,
                    [double all] => all,
                    double[] each => each.Length == shape.Length
                        ? each[i]
                        : throw new AttributeFault(name, "does not have a number for each dimension"),
                };

            Coordinates? Read()
            {
                double spacing = Of(mesh, "gridSpacing", 0);
                double first = Of(mesh, "gridGlobalOffset", 0) + (Of(component, "position", 0) * spacing);
                double unit = Of(mesh, "gridUnitSI", 1);
                return spacing == 0
                    ? null
                    : new Coordinates([
                        .. Enumerable.Range(0, (int)shape[dimension]).Select(node => (first + (node * spacing)) * unit),
                    ]);
            }

            return new Dimension(labels[i], Read);
        }

        return labels.Length == shape.Length ? [.. Enumerable.Range(0, shape.Length).Select(At)] : [];
    }

    public static IEnumerable<string> Notes(AttributeSet mesh, long[] shape)
    {
        if (mesh.Texts("geometry") is [not "cartesian" and string geometry])
        {
            yield return $"Its geometry {Refusal.Quote(geometry)} is not applied: the axes are taken as Cartesian.";
        }

        if (mesh.Texts(Labels).Length != shape.Length)
        {
            yield return $"Its {Labels} are not applied, since it has {shape.Length} dimensions. Check their order, or give --axes.";
        }
    }
}
