namespace Kinetic.IO;

/// <summary>The same as <see cref="ArrayWriter.ForNumPy"/>.</summary>
public sealed class NpyWriter(string path, ArrayLayout layout) : IDisposable
{
    private readonly ArrayWriter _writer = ArrayWriter.ForNumPy(path, layout);

    /// <inheritdoc cref="ArrayWriter.WriteCell"/>
    public void WriteCell(int cell, ReadOnlySpan<double> f) => _writer.WriteCell(cell, f);

    /// <inheritdoc cref="ArrayWriter.Commit"/>
    public void Commit() => _writer.Commit();

    /// <inheritdoc cref="ArrayWriter.Dispose"/>
    public void Dispose() => _writer.Dispose();
}
