using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO;

/// <summary>
/// Writes <see cref="CompressedCell"/>s to a file of format version 1, in any order and from any thread. Nothing appears
/// until <see cref="Commit"/>.
/// </summary>
public sealed class CompressedFileWriter : IDisposable
{
    private readonly FileIndex _index;
    private readonly RecordWriter _records;

    /// <summary>Starts a file.</summary>
    /// <param name="path">Where it will be.</param>
    /// <param name="grid">The grid of every cell.</param>
    /// <param name="layout">The shape and axis order that the snapshot expands to.</param>
    /// <param name="method">A line about how it was compressed, for whoever reads it.</param>
    public CompressedFileWriter(string path, VelocityGrid grid, ArrayLayout layout, string method)
    {
        ArgumentNullException.ThrowIfNull(layout);
        ArgumentException.ThrowIfNullOrEmpty(method);
        layout.RequireGrid(grid);
        _index = new FileIndex(grid, layout, method, FileIndex.Plain);
        _records = new RecordWriter(path, _index);
    }

    /// <summary>Writes one cell.</summary>
    /// <param name="index">The cell's number, from 0.</param>
    /// <param name="cell">The cell, which may be reused afterwards.</param>
    /// <param name="error">Its relative L2 error, for the record, or NaN if that is not known.</param>
    /// <param name="momentError">Its moment error, likewise.</param>
    public void WriteCell(int index, CompressedCell cell, double error = double.NaN, double momentError = double.NaN)
    {
        CompressedCell.RequireGrid(cell, _index.Grid);
        _index.Layout.Check(index, cell.Grid.Count);
        _records.Add(index, cell, error, momentError);
    }

    /// <summary>Puts the finished file in place, replacing any that was there.</summary>
    /// <exception cref="InvalidOperationException">A cell has not been written.</exception>
    public void Commit() => _records.Commit(source: 0);

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose() => _records.Dispose();
}
