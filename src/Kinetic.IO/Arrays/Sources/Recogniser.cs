using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>Tells a file's format by its contents, and opens the array that the options ask for.</summary>
internal static class Recogniser
{
    public static ArraySource Open(InputFile input, ArrayOptions options)
    {
        if (options.RawShape is not null)
        {
            return OpenRaw(input, options);
        }

        if (NpyHeader.IsIn(input))
        {
            NpyHeader header = NpyHeader.Read(input);
            ArrayLayout layout = ArraySource.LayoutOf(input.Path, header.Shape, options.Axes ?? options.UsualAxes);
            return new DenseSource(
                new(header.ArrayIn(input), Packing.Plain),
                layout,
                header.IsFortran ? ".npy, Fortran order" : ".npy"
            );
        }

        if (CompressedFile.IsOne(input) && options.Dataset?.TrimStart('/') is null or LabelRules.Values)
        {
            return new CompressedSource(input.Path, options);
        }

        Container? container =
            NpzContainer.IsOne(input) ? new NpzContainer(input)
            : NetCdfContainer.IsOne(input) ? new NetCdfContainer(input, options.IgnoredAttributes)
            : HdfFile.IsOne(input) ? new HdfContainer(input, options.IgnoredAttributes)
            : null;
        if (container is not null)
        {
            return OpenIn(container, input.Path, options);
        }

        if (VlsvFooter.IsIn(input))
        {
            return options.Axes is null or "xyz" or "cxyz"
                ? new VlsvSource(input, options.Population)
                : throw Refusal.Of(input.Path, $"a VLSV file knows its own axes, so leave --axes out.");
        }

        string cause =
            input.Length == 0 ? "it is empty"
            : input.Path.EndsWith(".vlsv", StringComparison.OrdinalIgnoreCase)
                ? "it is truncated or damaged: it has no VLSV footer"
            : "it is neither .npy nor HDF5, nor .npz, netCDF or VLSV. If it is raw binary, give its --shape";
        throw Refusal.Of(input.Path, $"{cause}.");
    }

    private static DenseSource OpenRaw(InputFile input, ArrayOptions options)
    {
        NpyHeader header = new(options.RawType, IsFortran: false, [.. options.RawShape!], 0);
        ArrayLayout layout = ArraySource.LayoutOf(input.Path, header.Shape, options.Axes ?? options.UsualAxes);
        NumberType type = header.NumberIn(input.Path);
        bool isLonger = input.Length > (long)type.Size * layout.CellCount * layout.NodeCount;
        StoredArray? records = isLonger ? FortranRecords.Find(input, header.Shape, type) : null;
        return new DenseSource(
            new(records ?? header.ArrayIn(input), Packing.Plain),
            layout,
            records is null ? "raw" : "Fortran records"
        );
    }

    private static DenseSource OpenIn(Container container, string path, ArrayOptions options)
    {
        try
        {
            (Entry entry, int others) = ArrayChoice.Of(path, container, options.Dataset);

            // An archive's limits are checked before it is unpacked.
            if (container is NpzContainer)
            {
                ArraySource.LayoutOf(path, entry.Shape, options.Axes ?? options.UsualAxes);
            }

            Variable variable = entry.Open();

            // A virtual array may have grown since its shape was written.
            entry = entry with { Shape = variable.Array.Shape };
            Relations relations = new(container, entry);
            FileAxes axes = new(path, entry.Shape, relations.Dimensions, options);
            string description = $"{container.Format}, dataset {Refusal.Printable(entry.Name)}";
            return new DenseSource(variable, axes.Layout, description, container)
            {
                WasPicked = others > 0,
                Axes = axes,
                Notes = [.. variable.Notes, .. relations.Notes, .. axes.Notes],
                ReadLabels = () => new LabelReader(container, entry, relations, axes.Layout).Read(),
            };
        }
        catch
        {
            container.Dispose();
            throw;
        }
    }
}
