using System.Buffers;
using System.Runtime.InteropServices;
using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf.Filters;

/// <summary>The filters of a chunked dataset, undone in reverse order.</summary>
internal sealed class Pipeline
{
    // Room for the headers and checksums that filters add.
    private const int Slack = 1024;
    private const int FirstThirdParty = 256;
    private readonly HdfFile _file;
    private readonly string _name;
    private readonly List<Codec> _decoders = [];

    public Pipeline(Dataset dataset)
    {
        _file = dataset.File;
        _name = dataset.Name;
        if (dataset.Header.Find(Message.Filters) is not Cursor message)
        {
            return;
        }

        bool isOld = message.Byte() == 1;
        int count = message.Byte();
        message.Skip(isOld ? 6 : 0);
        for (int i = 0; i < count; i++)
        {
            int id = message.Short();
            int nameSize = isOld || id >= FirstThirdParty ? message.Short() : 0;
            int settingCount = message.Skip(2).Short();
            string name = message.Text(nameSize);
            _decoders.Add(Choose(id, name, Cursor.Repeat(settingCount, () => message.Number(4))));
            message.Skip(isOld ? 4 * (settingCount % 2) : 0);
        }
    }

    /// <summary>Whether a dataset's first filter is some one.</summary>
    public static bool Uses(Dataset dataset, int id) =>
        dataset.Header.Find(Message.Filters) is Cursor message
        && message.Skip(message.Byte() == 1 ? 7 : 1).Short() == id;

    /// <summary>Returns a chunk's values, in an array from the shared pool.</summary>
    public byte[] Read(Chunk chunk, int expected)
    {
        _file.Input.Require(_file.OffsetOf(chunk.Address), chunk.Size);
        int length = checked((int)chunk.Size);
        byte[] bytes = ArrayPool<byte>.Shared.Rent(length);
        _file.Input.Read(_file.OffsetOf(chunk.Address), bytes.AsSpan(0, length));
        for (int i = _decoders.Count - 1; i >= 0; i--)
        {
            if (((chunk.SkippedFilters >> i) & 1) != 0)
            {
                continue;
            }

            byte[] output = ArrayPool<byte>.Shared.Rent(Math.Max(length, expected + Slack));
            length = _decoders[i](new ArraySegment<byte>(bytes, 0, length), output);
            ArrayPool<byte>.Shared.Return(bytes);
            bytes = output;
        }

        return length == expected
            ? bytes
            : throw _file.Input.Damaged($"a chunk has {length} bytes in place of {expected}");
    }

    private Codec Choose(int id, string name, long[] settings) =>
        id switch
        {
            1 => Codecs.Inflate,
            2 => (input, output) => ByteFilters.Unshuffle(input, (int)settings[0], output),
            3 => (input, output) => ByteFilters.VerifyFletcher32(input, output),

            // N-bit leaves numbers of full precision as they are, and no others are read.
            5 => Codecs.Copy,
            6 => (input, output) => ScaleOffset.Decode(input, settings, output),
            32000 => (input, output) => ByteFilters.ExpandLzf(input, output),
            32001 => Blosc.Decode,
            32004 => Codecs.Lz4Blocks,
            32008 => (input, output) => Bitshuffle.Decode(input, settings, output),
            32015 => Codecs.Zstandard,

            // Our own array, which another program has copied into a file of its own.
            ChunkForm.FilterId => (input, output) =>
                sizeof(double)
                * ChunkDecoder.Decode(
                    Array.ConvertAll(settings, word => (uint)word),
                    input,
                    MemoryMarshal.Cast<byte, double>(output)
                ),
            _ => throw Lacking(id == 4 ? "the szip filter" : $"filter {id}, {Refusal.Quote(name)}"),
        };

    // h5repack has no more filters than we do. This rewrites the dataset in a copy of the file, with its attributes.
    private InvalidDataException Lacking(string filter)
    {
        const string Script =
            "import h5py, hdf5plugin, shutil, sys; f = h5py.File(shutil.copyfile(sys.argv[1], 'converted.h5'), 'r+'); n = sys.argv[2]; "
            + "a, v = dict(f[n].attrs), f[n][...]; del f[n]; f[n] = v; f[n].attrs.update(a); f.close()";
        static string Word(string text) =>
            OperatingSystem.IsWindows()
                ? $"\"{Refusal.Printable(text)}\""
                : $"'{Refusal.Printable(text).Replace("'", "'\\''", StringComparison.Ordinal)}'";
        return Refusal.Of(
            _file.Input.Path,
            $"it uses {filter}, which cannot be read. With Python's h5py and hdf5plugin installed, convert it with: python -c \"{Script}\" {Word(_file.Input.Path)} {Word(_name)}"
        );
    }
}
