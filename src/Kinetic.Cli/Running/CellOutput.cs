using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli.Running;

/// <summary>Where <c>close</c> puts distributions: nowhere, in a plain array, or in a compressed file.</summary>
internal sealed class CellOutput : IDisposable
{
    private readonly ArrayWriter? _array;
    private readonly CompressedFileWriter? _file;

    /// <param name="path">The output, if any.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="layout">The array's.</param>
    /// <param name="method">How the cells were found.</param>
    /// <param name="isPlain">Whether a name in .h5 means a plain array, and no compressed file.</param>
    public CellOutput(string? path, VelocityGrid grid, ArrayLayout layout, string method, bool isPlain)
    {
        if (path is not null && FormatOf(path) == OutputFormat.Hdf5 && !isPlain)
        {
            _file = new CompressedFileWriter(path, grid, layout, method);
        }
        else if (path is not null)
        {
            _array = NewArray(path, grid, layout, () =>
                new ArrayLabels { FileAttributes = new Dictionary<string, object> { ["source"] = method } }
            );
        }
    }

    public bool NeedsCell => _file is not null;

    /// <summary>Starts a plain array in the format that its name asks for, which by default is .npy.</summary>
    public static ArrayWriter NewArray(
        string path,
        VelocityGrid grid,
        ArrayLayout layout,
        Func<ArrayLabels>? labels = null
    ) =>
        FormatOf(path) is OutputFormat.Hdf5 or OutputFormat.NetCdf
            ? ArrayWriter.ForNetCdf(path, grid, layout, labels?.Invoke())
            : ArrayWriter.ForNumPy(path, layout);

    public void Write(int index, ReadOnlySpan<double> f, CompressedCell? cell, double momentError)
    {
        _array?.WriteCell(index, f);
        _file?.WriteCell(index, cell!, momentError: momentError);
    }

    public void Commit()
    {
        _array?.Commit();
        _file?.Commit();
    }

    public void Dispose()
    {
        _array?.Dispose();
        _file?.Dispose();
    }

    private static OutputFormat FormatOf(string path) =>
        OutputFormats.Of(path, "an array", OutputFormat.NumPy, OutputFormat.Hdf5, OutputFormat.NetCdf);
}
