using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>The attributes and one-dimensional datasets at the root of a compressed file.</summary>
internal sealed class ListReader
{
    private readonly InputFile _input;
    private readonly ObjectHeader _root;
    private readonly Attributes _attributes;

    public ListReader(InputFile input)
    {
        _input = input;
        _root = FileSet.RootOf(input);
        _attributes = new Attributes(_root);
    }

    public string Path => _input.Path;

    public long Length => _input.Length;

    public double? Attribute(string name) => _attributes.Numbers(name) is [double value] ? value : null;

    /// <summary>A dataset's bytes, which the file is known to hold.</summary>
    public (ByteSource Read, long Length) Bytes(string name)
    {
        Link link = Link.In(_root).FirstOrDefault(link => link.Name == name)
            ?? throw _input.Damaged($"it has no dataset {name}");
        Dataset dataset = new(new ObjectHeader(_root.File, link.Address), name);
        return dataset.Shape is [long length]
            ? (dataset.OpenBytes(), length * dataset.Number.Size)
            : throw _input.Damaged($"dataset {name} is not a list");
    }

    public T[] List<T>(string name)
        where T : unmanaged
    {
        (ByteSource read, long length) = Bytes(name);
        T[] values = new T[length / Unsafe.SizeOf<T>()];
        read(0, MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
