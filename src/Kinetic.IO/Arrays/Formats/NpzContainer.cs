using System.IO.Compression;
using System.IO.Hashing;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The arrays of a .npz file. The one that is opened is verified and unpacked into a scratch file.</summary>
internal sealed class NpzContainer : Container
{
    private readonly InputFile _input;
    private readonly ZipArchive _archive;
    private AtomicFile? _scratch;

    public NpzContainer(InputFile input)
    {
        _input = input;
        _archive = new ZipArchive(input.Stream, ZipArchiveMode.Read, leaveOpen: true);
        Entries =
        [
            .. _archive.Entries.Where(member => member.Name.EndsWith(".npy", StringComparison.Ordinal)).Select(EntryOf),
        ];
    }

    public override string Format => ".npz";

    public override IReadOnlyList<Entry> Entries { get; }

    public static bool IsOne(InputFile input) => input.Has(0, "PK\u0003\u0004"u8) || input.Has(0, "PK\u0005\u0006"u8);

    public override void Dispose()
    {
        _scratch?.Dispose();
        _archive.Dispose();
        base.Dispose();
    }

    private Entry EntryOf(ZipArchiveEntry member)
    {
        using Stream stream = member.Open();
        NpyHeader header = NpyHeader.Read(_input.Path, stream, member.Length);
        return new Entry(member.FullName[..^4], header.Shape, NumberType.Parse(header.Type), () => Open(member, header))
        {
            Kind = header.Type.Contains('c', StringComparison.Ordinal)
                ? "complex"
                : $"of type {Refusal.Quote(header.Type)}",
        };
    }

    private Variable Open(ZipArchiveEntry member, NpyHeader header)
    {
        header.RequireLength(_input.Path, member.Length);
        _scratch = AtomicFile.Scratch(Path.Combine(Path.GetTempPath(), "unpacked"));
        using Stream stream = member.Open();
        Crc32 checksum = new();
        byte[] buffer = new byte[1 << 16];
        for (long left = member.Length; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            checksum.Append(piece);
            _scratch.Append(piece);
        }

        return checksum.GetCurrentHashAsUInt32() == member.Crc32
            ? new Variable(header.ArrayIn(_scratch.ReadBack(_input.Path)), Packing.Plain)
            : throw _input.Damaged($"the checksum of {Refusal.Quote(member.FullName)} is wrong");
    }
}
