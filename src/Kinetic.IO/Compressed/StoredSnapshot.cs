using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed;

/// <summary>A compressed file, or the plain copy of one that h5repack or nccopy makes, as cells on a grid.</summary>
internal sealed class StoredSnapshot : IDisposable
{
    private readonly CompressedFile? _compressed;
    private readonly ArrayFile? _plain;

    public StoredSnapshot(string path)
    {
        _plain = CompressedFile.IsPlainCopy(path) ? ArrayFile.Open(path) : null;
        _compressed = _plain is null ? CompressedFile.Open(path) : null;
        if ((_compressed?.Grid ?? _plain!.Grid) is not VelocityGrid grid)
        {
            Dispose();
            throw Refusal.Of(
                path,
                $"it is a plain copy of a compressed file, and has lost the nodes of its velocities."
            );
        }

        Grid = grid;
    }

    public VelocityGrid Grid { get; }

    public ArrayLayout Layout => _compressed?.Layout ?? _plain!.Layout;

    public ArrayLabels Labels => _compressed?.Labels ?? _plain!.Labels;

    public IReadOnlyList<long> CellIds => _compressed?.CellIds ?? _plain!.CellIds;

    public Tiling Tiling => _compressed?.Tiling ?? _plain!.Tiling;

    public IEnumerable<string> Paths => _compressed?.Paths ?? _plain!.Paths;

    public void RequireAllParts() => _compressed?.RequireAllParts();

    public void ExpandCell(int cell, Span<double> f)
    {
        _compressed?.ExpandCell(cell, f);
        _plain?.ReadCell(cell, f);
    }

    public void Dispose()
    {
        _compressed?.Dispose();
        _plain?.Dispose();
    }
}
