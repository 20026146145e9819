namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// Which records of a snapshot a file holds. A snapshot in several parts also has a front file, which holds none.
/// </summary>
/// <param name="Parts">The number of parts, or 1 for a whole file.</param>
/// <param name="First">The first record here.</param>
/// <param name="Count">How many are here.</param>
/// <param name="Run">
/// A hash of the input file's identity and the settings, the same in all the parts that belong together.
/// </param>
/// <param name="Source">A hash of the original values of the cells here.</param>
internal readonly record struct Share(int Parts, int First, int Count, long Run, long Source)
{
    public bool IsFront => Count == 0;

    public static Share Whole(int records) => new(1, 0, records, 0, 0);

    public static Share Front(int parts, long run) => new(parts, 0, 0, run, 0);

    public static Share OfPart(int part, int parts, int records, long run) =>
        new(
            parts,
            FirstOf(part, parts, records),
            FirstOf(part + 1, parts, records) - FirstOf(part, parts, records),
            run,
            0
        );

    public static int PartHolding(int record, int parts, int records) => (int)((((record + 1L) * parts) - 1) / records);

    public static string PathOf(string front, int part, int parts) =>
        $"{Path.ChangeExtension(front, null)}.part-{part:0000}-of-{parts:0000}{Path.GetExtension(front)}";

    public static Share From(long[] values) =>
        checked(new((int)values[0], (int)values[1], (int)values[2], values[3], values[4]));

    public long[] ToArray() => [Parts, First, Count, Run, Source];

    public bool Fits(int records) =>
        Parts >= 1
        && Parts <= records
        && First >= 0
        && Count >= 0
        && (long)First + Count <= records
        && (Parts > 1 || Count == records);

    private static int FirstOf(int part, int parts, int records) => (int)((long)part * records / parts);
}
