using System.Buffers;
using System.IO.Compression;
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
    private readonly List<Decoder> _decoders = [];

    public Pipeline(ObjectHeader dataset)
    {
        _file = dataset.File;
        if (dataset.Find(Message.Filters) is not Cursor message)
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

    /// <summary>Returns the number of bytes written.</summary>
    private delegate int Decoder(ArraySegment<byte> input, Span<byte> output);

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

    private static int Inflate(ArraySegment<byte> input, Span<byte> output)
    {
        using ZLibStream stream = new(
            new MemoryStream(input.Array!, input.Offset, input.Count),
            CompressionMode.Decompress
        );
        return stream.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
    }

    private Decoder Choose(int id, string name, long[] settings) =>
        id switch
        {
            1 => Inflate,
            2 => (input, output) => ByteFilters.Unshuffle(input, (int)settings[0], output),
            3 => (input, output) => ByteFilters.VerifyFletcher32(input, output),

            // N-bit leaves numbers of full precision as they are, and no others are read.
            5 => (input, output) => ByteFilters.Copy(input, output),
            6 => (input, output) => ScaleOffset.Decode(input, settings, output),
            32000 => (input, output) => ByteFilters.ExpandLzf(input, output),
            _ => throw _file.Unsupported(
                id == 4 ? "the szip filter" : $"filter {id}, {Refusal.Quote(name)}",
                "-f GZIP=1"
            ),
        };
}
