using Kinetic.IO.Files;

namespace Kinetic.IO.Storage;

/// <summary>An array's bytes in stretches of files, one after another.</summary>
/// <param name="stretches">Where they are.</param>
/// <param name="owner">The file that lists them.</param>
internal sealed class Stretches((InputFile File, long Start, long Length)[] stretches, InputFile owner)
{
    public void Read(long offset, Span<byte> bytes)
    {
        foreach ((InputFile file, long start, long length) in stretches)
        {
            int count = (int)Math.Clamp(length - offset, 0, bytes.Length);
            if (count > 0)
            {
                file.Read(start + offset, bytes[..count]);
            }

            bytes = bytes[count..];
            offset = Math.Max(0, offset - length);
        }

        if (!bytes.IsEmpty)
        {
            throw owner.Damaged($"a dataset is longer than its external files");
        }
    }
}
