using System.Buffers;
using System.Collections.Concurrent;
using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Labels;
using Kinetic.Solvers;

namespace Kinetic.IO;

/// <summary>Reads a compressed snapshot, whole or in parts, one cell at a time and from any thread.</summary>
/// <remarks>
/// Every value is verified by checksum. Damage gives an <see cref="InvalidDataException"/>, never other values.
/// </remarks>
public sealed class CompressedFile : IDisposable
{
    // A run on thousands of ranks has more parts than a process may keep open.
    private const int MostOpenParts = 64;

    private readonly RecordFile _front;
    private readonly string[] _partPaths;
    private readonly Dictionary<int, RecordFile> _parts = [];
    private readonly ReaderPool _readers;
    private readonly ConcurrentBag<CompressedCell> _cells = [];
    private readonly ReaderWriterLockSlim _partsInUse = new();

    private CompressedFile(RecordFile front)
    {
        _front = front;
        _partPaths = Array.ConvertAll(front.CheckFront(), name => FileSet.Locate(front.Path, name) ?? Beside(name));
        _readers = new ReaderPool(this);
    }

    /// <summary>The grid.</summary>
    public VelocityGrid Grid => _front.Index.Grid;

    /// <summary>The shape and axis order of the original array.</summary>
    public ArrayLayout Layout => _front.Index.Layout;

    /// <summary>The writer's account of how it compressed.</summary>
    public string Method => _front.Index.Method;

    /// <summary>The input's own id of each cell, if it had them. Otherwise empty.</summary>
    public IReadOnlyList<long> CellIds => _front.Index.CellIds;

    /// <summary>The names, coordinates and attributes. Before format version 4, a file has only the usual names.</summary>
    public ArrayLabels Labels =>
        field ??=
            Version == FileIndex.Chunked
                ? _front.Input.Guard(() => ChunkedFile.ReadLabels(_front.Input, Layout)).Labels
                : FileLabels.Of(Layout, _front.Index.CellIds).Labels;

    internal int Version => _front.Index.Version;

    internal Tiling Tiling => _front.Index.Tiling;

    internal int PartCount => _front.Index.Share.Parts;

    /// <summary>The front file and its parts.</summary>
    internal IEnumerable<string> Paths => [_front.Path, .. _partPaths];

    /// <summary>Opens a file. Its parts, if it has any, are opened as they are needed.</summary>
    public static CompressedFile Open(string path)
    {
        RecordFile file = new(path);
        try
        {
            return file.Index.Share is { Parts: > 1, IsFront: false }
                ? throw Refusal.Of(
                    path,
                    $"it is one of {file.Index.Share.Parts} parts. Open the file without '.part-' in its name."
                )
                : new CompressedFile(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Reads one cell, at the cost of its tile. From format version 2 it comes in the node form.</summary>
    /// <param name="index">The cell's number, from 0.</param>
    /// <param name="cell">Made for <see cref="Grid"/>.</param>
    public void ReadCell(int index, CompressedCell cell)
    {
        CompressedCell.RequireGrid(cell, Grid);
        Layout.Check(index, Grid.Count);
        cell.SetNodes(default);
        if (Version == FileIndex.Plain)
        {
            ReadRecord(index, record => TryReadPlain(record, cell));
            return;
        }

        double[] f = ArrayPool<double>.Shared.Rent(Grid.Count);
        Decode(index, f.AsSpan(0, Grid.Count));
        cell.SetNodes(f.AsSpan(0, Grid.Count));
        ArrayPool<double>.Shared.Return(f);
    }

    /// <summary>Reads one cell's value at every node, x-fastest.</summary>
    public void ExpandCell(int index, Span<double> f)
    {
        Layout.Check(index, f.Length);
        if (Version != FileIndex.Plain)
        {
            Decode(index, f);
            return;
        }

        CompressedCell cell = _cells.TryTake(out CompressedCell? spare) ? spare : new CompressedCell(Grid);
        ReadCell(index, cell);
        cell.Expand(f);
        _cells.Add(cell);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        CloseParts();
        _front.Dispose();
        _partsInUse.Dispose();
    }

    internal static bool IsOne(string path)
    {
        using FileStream stream = Files.Paths.OpenInput(path);
        using InputFile? input = stream.CanSeek ? new InputFile(path, stream) : null;
        return input is not null && IsOne(input);
    }

    internal static bool IsOne(InputFile input) =>
        HdfFile.IsOne(input) && input.Guard(() => FileIndex.IsIn(FileSet.RootOf(input)));

    /// <summary>Whether another program has copied a compressed file into a plain array, and kept its attributes.</summary>
    internal static bool IsPlainCopy(string path)
    {
        using InputFile input = InputFile.Open(path);
        return HdfFile.IsOne(input)
            && input.Guard(() =>
                FileSet.RootOf(input) is var root
                && new Attributes(root).Numbers(FileIndex.VersionName) is [FileIndex.Chunked]
                && !FileIndex.IsIn(root)
            );
    }

    /// <summary>Names the missing parts, if any.</summary>
    internal void RequireAllParts()
    {
        string[] missing = [.. Paths.Where(path => !File.Exists(path))];
        if (missing.Length > 0)
        {
            throw Missing(missing);
        }
    }

    internal byte[] BytesOf(int record)
    {
        byte[] bytes = [];
        ReadRecord(record, stored =>
        {
            bytes = [.. stored];
            return true;
        });
        return bytes;
    }

    internal InvalidDataException Damaged(int record) =>
        RecordFile.Damaged(PartCount > 1 ? PathOf(PartHolding(record)) : _front.Path, Tiling, record);

    internal void WithPart(int part, Action<RecordFile> use)
    {
        if (PartCount == 1)
        {
            use(_front);
            return;
        }

        while (!TryWithOpenPart(part, use))
        {
            OpenPart(part);
        }
    }

    private static bool TryReadPlain(ArraySegment<byte> record, CompressedCell cell)
    {
        bool isWhole = CellRecord.TryRead(new MemoryStream(record.Array!, record.Offset, record.Count), cell);
        if (!isWhole)
        {
            cell.SetNodes(default);
        }

        return isWhole;
    }

    private void Decode(int index, Span<double> f)
    {
        RecordReader reader = _readers.Take(Tiling.Locate(index).Tile);
        reader.Read(index, f);
        _readers.Return(reader);
    }

    private int PartHolding(int index) => Share.PartHolding(index, PartCount, Tiling.Count);

    private void ReadRecord(int index, Func<ArraySegment<byte>, bool> tryParse) =>
        WithPart(PartHolding(index), file => file.Read(index, tryParse));

    private bool TryWithOpenPart(int part, Action<RecordFile> use)
    {
        _partsInUse.EnterReadLock();
        try
        {
            if (_parts.TryGetValue(part, out RecordFile? file))
            {
                use(file);
            }

            return file is not null;
        }
        finally
        {
            _partsInUse.ExitReadLock();
        }
    }

    private void OpenPart(int part)
    {
        string path = PathOf(part);
        RecordFile file = File.Exists(path) ? new RecordFile(path) : throw Missing([path]);
        if (file.Index.Share with { Source = 0 } != Share.OfPart(part, PartCount, Tiling.Count, _front.Index.Share.Run))
        {
            file.Dispose();
            throw Refusal.Of(
                path,
                $"this part is from another input or other settings than {_front.Path}, or has been renamed. Run compress again to replace it."
            );
        }

        _partsInUse.EnterWriteLock();
        if (_parts.Count == MostOpenParts)
        {
            CloseParts();
        }

        if (!_parts.TryAdd(part, file))
        {
            file.Dispose();
        }

        _partsInUse.ExitWriteLock();
    }

    private void CloseParts()
    {
        foreach (RecordFile part in _parts.Values)
        {
            part.Dispose();
        }

        _parts.Clear();
    }

    private string PathOf(int part) => _partPaths[part];

    private string Beside(string name) => Path.Combine(Path.GetDirectoryName(_front.Path) ?? "", name);

    private InvalidDataException Missing(string[] paths) =>
        Refusal.Of(
            _front.Path,
            $"{paths.Length} of its {PartCount} parts {(paths.Length == 1 ? "is" : "are")} missing: {string.Join(", ", paths.Take(100))}{(paths.Length > 100 ? ", …" : "")}. This file and HDF5 know them by those names, so rename back any that you renamed. Or run the same compress again to redo only what is missing."
        );
}
