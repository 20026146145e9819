using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>A dataset's bytes in stretches of raw files.</summary>
internal sealed class ExternalStorage
{
    private readonly HdfFile _file;
    private readonly List<(InputFile File, long Start, long Length)> _stretches = [];

    public ExternalStorage(HdfFile file, Cursor list, FileSet files)
    {
        _file = file;
        int count = list.Skip(6).Short();
        Func<long, string> nameAt = Heaps.Names(file, list.Address());
        for (int i = 0; i < count; i++)
        {
            InputFile raw = files.Open(file, nameAt(list.Length()));
            long start = list.Length();
            long length = list.Length();
            _stretches.Add((raw, start, length < 0 ? long.MaxValue : length));
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        foreach ((InputFile raw, long start, long length) in _stretches)
        {
            int count = (int)Math.Clamp(length - offset, 0, bytes.Length);
            if (count > 0)
            {
                raw.Read(start + offset, bytes[..count]);
            }

            bytes = bytes[count..];
            offset = Math.Max(0, offset - length);
        }

        if (!bytes.IsEmpty)
        {
            throw _file.Input.Damaged($"a dataset is longer than its external files");
        }
    }
}
