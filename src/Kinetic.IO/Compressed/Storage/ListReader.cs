using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>The attributes and members of a group of a compressed file.</summary>
internal sealed class ListReader(ObjectHeader group)
{
    private readonly Attributes _attributes = new(group);

    public string Path => Input.Path;

    public long Length => Input.Length;

    public InputFile Input => group.File.Input;

    public double? Attribute(string name) => _attributes.Numbers(name) is [double value] ? value : null;

    public ObjectHeader? Find(string name) =>
        Link.In(group).FirstOrDefault(link => link.Name == name) is Link member
            ? new(group.File, member.Address)
            : null;

    /// <summary>Those that lie in this file, and are not links to others.</summary>
    public IEnumerable<Dataset> Datasets() =>
        from link in Link.In(@group)
        where link.Path is null
        let header = new ObjectHeader(@group.File, link.Address)
        where header.IsDataset
        select new Dataset(header, link.Name);

    public Dataset DatasetOf(string name) => new(Find(name) ?? throw Input.Damaged($"it has no dataset {name}"), name);

    /// <summary>A list's bytes, which the file is known to hold.</summary>
    public (ByteSource Read, long Length) Bytes(string name)
    {
        Dataset dataset = DatasetOf(name);
        return dataset.Shape is [long length]
            ? (dataset.OpenBytes(), length * dataset.Number.Size)
            : throw Input.Damaged($"dataset {name} is not a list");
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
