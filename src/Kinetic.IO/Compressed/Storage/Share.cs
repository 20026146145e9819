namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// Which cells of a snapshot a file holds. A snapshot in several parts also has a front file, which holds none.
/// </summary>
/// <param name="Parts">The number of parts, or 1 for a whole file.</param>
/// <param name="FirstCell">The first cell here.</param>
/// <param name="Cells">How many are here.</param>
/// <param name="Run">
/// A hash of the input file's identity and the settings, the same in all the parts that belong together.
/// </param>
/// <param name="Source">A hash of the original values of the cells here.</param>
internal readonly record struct Share(int Parts, int FirstCell, int Cells, long Run, long Source)
{
    public bool IsFront => Cells == 0;

    public static Share Whole(int cells) => new(1, 0, cells, 0, 0);

    public static Share Front(int parts, long run) => new(parts, 0, 0, run, 0);

    public static Share OfPart(int part, int parts, int cells, long run) =>
        new(parts, FirstOf(part, parts, cells), FirstOf(part + 1, parts, cells) - FirstOf(part, parts, cells), run, 0);

    public static int PartHolding(int cell, int parts, int cells) => (int)((((cell + 1L) * parts) - 1) / cells);

    public static string PathOf(string front, int part, int parts) =>
        $"{Path.ChangeExtension(front, null)}.part-{part:0000}-of-{parts:0000}{Path.GetExtension(front)}";

    public static Share From(long[] values) =>
        checked(new((int)values[0], (int)values[1], (int)values[2], values[3], values[4]));

    public long[] ToArray() => [Parts, FirstCell, Cells, Run, Source];

    public bool Fits(int cells) =>
        Parts >= 1
        && Parts <= cells
        && FirstCell >= 0
        && Cells >= 0
        && (long)FirstCell + Cells <= cells
        && (Parts > 1 || Cells == cells);

    private static int FirstOf(int part, int parts, int cells) => (int)((long)part * cells / parts);
}
