using Kinetic.IO.Files;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>One HDF5 file: its superblock, and checked access to the structures at its addresses.</summary>
/// <remarks>The layouts in this folder follow The HDF Group's "HDF5 File Format Specification", version 3.</remarks>
internal sealed class HdfFile
{
    private readonly long _base;

    public HdfFile(InputFile input)
    {
        Input = input;
        _base = FindSuperblock(input)
            ?? throw Refusal.Of(input.Path, $"it is damaged, or is not HDF5: it has no HDF5 signature.");
        Cursor start = At(8, 7);
        int version = start.Byte();
        AddressSize = start.Skip(version < 2 ? 4 : 0).Byte();
        LengthSize = start.Byte();
        if (version > 3 || AddressSize is not (2 or 4 or 8) || LengthSize is not (2 or 4 or 8))
        {
            throw Input.Damaged($"its HDF5 superblock is of no known form");
        }

        Cursor addresses =
            version < 2 ? At(24 + (4 * version), 6 * AddressSize) : Verified(0, 12 + (4 * AddressSize)).Skip(12);
        long end = addresses.Skip(2 * AddressSize).Address();
        Root = addresses.Skip(version < 2 ? 2 * AddressSize : 0).Address();
        if (end > input.Length)
        {
            throw Input.Damaged($"its HDF5 header claims {end} bytes, but it has {input.Length}");
        }
    }

    public InputFile Input { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    /// <summary>The address of the root group's header.</summary>
    public long Root { get; }

    public static ReadOnlySpan<byte> Signature => [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

    public static bool IsOne(InputFile input) => FindSuperblock(input) is not null;

    /// <summary>The place of an address in the file.</summary>
    public long OffsetOf(long address) =>
        address >= 0 ? _base + address : throw Input.Damaged($"an HDF5 address is missing");

    public Cursor At(long address, long length) => new(this, Input.Read(OffsetOf(address), length));

    /// <summary>A structure of some length with no checksum, after its signature.</summary>
    public Cursor At(long address, long length, string signature) => After(signature, At(address, length));

    /// <summary>A structure of some length that a checksum follows, after any signature.</summary>
    public Cursor Verified(long address, long length, string signature = "")
    {
        byte[] block = Input.Read(OffsetOf(address), length + 4);
        return Lookup3.Verifies(block)
            ? After(signature, new Cursor(this, block.AsMemory(..^4)))
            : throw WrongChecksum();
    }

    public InvalidDataException WrongChecksum() => Input.Damaged($"the checksum of an HDF5 structure is wrong");

    /// <summary>The refusal of a sound file.</summary>
    public InvalidDataException Unsupported(string feature) =>
        Refusal.Of(
            Input.Path,
            $"it uses {feature}, which cannot be read. Convert it with: h5repack -l CONTI {Input.Path} converted.h5"
        );

    /// <summary>Notes an address in a walk. A sound tree never comes back to one.</summary>
    public void Visit(HashSet<long> seen, long address)
    {
        if (!seen.Add(address))
        {
            throw Input.Damaged($"its HDF5 structures form a loop");
        }
    }

    // It follows a user block of 0, 512, 1024, … bytes. MATLAB's files have one.
    private static long? FindSuperblock(InputFile input)
    {
        for (long offset = 0; offset < input.Length; offset = Math.Max(512, 2 * offset))
        {
            if (input.Has(offset, Signature))
            {
                return offset;
            }
        }

        return null;
    }

    private Cursor After(string signature, Cursor cursor) =>
        cursor.Text(signature.Length) == signature
            ? cursor
            : throw Input.Damaged($"an HDF5 {signature} block is missing");
}
