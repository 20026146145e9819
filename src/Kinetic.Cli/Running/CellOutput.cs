using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>
/// Where <c>close</c> puts distributions: nowhere, in a .npy array, or in a compressed file if the name ends in .h5.
/// </summary>
internal sealed class CellOutput(string? path, VelocityGrid grid, ArrayLayout layout, string method) : IDisposable
{
    private readonly NpyWriter? _array = path is null || IsCompressed(path) ? null : new NpyWriter(path, layout);
    private readonly CompressedFileWriter? _file =
        path is not null && IsCompressed(path) ? new CompressedFileWriter(path, grid, layout, method) : null;

    public bool NeedsCell => _file is not null;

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

    private static bool IsCompressed(string path) => Path.GetExtension(path).ToLowerInvariant() is ".h5" or ".hdf5";
}
