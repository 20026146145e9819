namespace Kinetic.Tests;

internal static class Mutation
{
    /// <summary>
    /// Cuts the bytes short, or drops, inserts or changes one within the first <paramref name="reach"/>.
    /// </summary>
    public static byte[] Of(
        byte[] bytes,
        Random random,
        ReadOnlySpan<byte> alphabet = default,
        int reach = int.MaxValue
    )
    {
        int at = random.Next(Math.Min(bytes.Length, reach));
        byte other = alphabet.IsEmpty
            ? (byte)(bytes[at] ^ (random.Next(2) == 0 ? 1 << random.Next(8) : random.Next(1, 256)))
            : alphabet[random.Next(alphabet.Length)];
        return random.Next(8) switch
        {
            0 => bytes[..random.Next(bytes.Length)],
            1 => [.. bytes[..at], .. bytes[(at + 1)..]],
            2 => [.. bytes[..at], other, .. bytes[at..]],
            _ => [.. bytes[..at], other, .. bytes[(at + 1)..]],
        };
    }

    /// <summary>
    /// Null after a clear refusal: one line that starts with the file's name. Any other exception fails the test.
    /// </summary>
    public static T? UnlessRefused<T>(string path, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InvalidDataException refusal)
        {
            Assert.StartsWith($"{path}: ", refusal.Message);
            Assert.DoesNotContain('\n', refusal.Message);
            return null;
        }
    }
}
