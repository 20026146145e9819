using System.Text.RegularExpressions;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>Picks the distribution among a file's arrays, but only where that is plain.</summary>
internal static partial class ArrayChoice
{
    /// <summary>Returns the array, and how many others there were to pick from.</summary>
    public static (Entry Entry, int Others) Of(string path, Container file, string? name)
    {
        Entry[] Candidates() =>
            [.. file.Entries.Where(entry => entry is { Type: not null, Shape.Length: > 0, Size: > 0 })];

        static string List(Entry[] entries) =>
            Refusal.List(entries.OrderByDescending(entry => entry.Size).Select(entry => entry.ToString()));
        if (name is not null)
        {
            Entry named = file.Find(name)
                ?? throw Refusal.Of(
                    path,
                    $"there is no dataset {Refusal.Quote(name)}. Its arrays are: {List(Candidates())}."
                );
            return named.Type is not null ? (named, 0) : throw NotNumbers(path, named);
        }

        Entry[] all = Candidates();

        // An array that cannot be read may still be the one that was meant.
        Entry[] unreadable = [.. file.Entries.Where(entry => entry is { Type: null, Shape.Length: > 0, Size: > 1 })];
        double largest = all.Select(entry => entry.Size).DefaultIfEmpty().Max();
        if (
            !all.Any(IsNamedSo)
            && Array.Find(unreadable, entry => IsNamedSo(entry) || entry.Size >= largest) is Entry meant
        )
        {
            throw NotNumbers(
                path,
                meant,
                all.Length == 0 ? "" : $" To read another array, pick it with --dataset: {List(all)}."
            );
        }

        if (all.Length == 0)
        {
            throw Refusal.Of(path, $"it holds no array of {NumberType.Allowed}.");
        }

        string[] attendants =
        [
            .. all.Where(IsNamedSo)
                .SelectMany(entry => new Relations(file, entry).Attendants)
                .Select(entry => entry.Name),
        ];
        Entry? plain = Plain([.. all.Where(entry => IsNamedSo(entry) || !attendants.Contains(entry.Name))]);

        // A name cannot make the choice, since a file may hold f beside its equal. But it can cast doubt on one.
        bool isDoubtful = plain is null || (!IsNamedSo(plain) && all.Any(entry => entry.Size > 1 && IsNamedSo(entry)));
        return isDoubtful
            ? throw Refusal.Of(path, $"it holds {all.Length} arrays, so pick one with --dataset: {List(all)}.")
            : (plain!, all.Length + unreadable.Length - 1);
    }

    private static InvalidDataException NotNumbers(string path, Entry entry, string advice = "") =>
        Refusal.Of(
            path,
            $"{Refusal.Quote(entry.Name)} is {entry.Kind}, but the type of a dataset must be {NumberType.Allowed}.{advice}"
        );

    private static Entry? Plain(Entry[] all)
    {
        if (all.Length == 1)
        {
            return all[0];
        }

        // Lists of nodes, scalars and tables beside a larger array do not make it ambiguous.
        Entry[] data =
        [
            .. all.Where(entry =>
                entry.Size > 1
                && !BoundsName().IsMatch(entry.Name)
                && !(
                    entry.Shape.Length == 1
                    && (AxisName().IsMatch(entry.Name) || AxisNames.IsVelocity(Path.GetFileName(entry.Name)))
                )
            ),
        ];
        int rank = Math.Min(3, data.Select(entry => entry.Shape.Length).DefaultIfEmpty().Max());
        Entry[] rivals = [.. data.Where(entry => entry.Shape.Length >= rank)];

        // Nor do masks and counters beside the only floats, or fields on some of its dimensions.
        if (
            rivals.Where(entry => entry.Type is { IsFloat: true }).ToArray() is [Entry real]
            && (IsNamedSo(real) || rivals.All(entry => entry.Size <= real.Size))
        )
        {
            return real;
        }

        Entry? largest = rivals.MaxBy(entry => entry.Size);
        return rivals.All(entry => entry == largest || IsFieldOf(entry, largest!)) ? largest : null;
    }

    // It spans the first or the last dimensions, and lacks at least two. With one lacking, the larger may be a vector
    // field.
    private static bool IsFieldOf(Entry field, Entry array) =>
        field.Shape.Length + 2 <= array.Shape.Length
        && (array.Shape.StartsWith(field.Shape) || array.Shape.EndsWith(field.Shape));

    private static bool IsNamedSo(Entry entry) => DistributionName().IsMatch(entry.Name);

    [GeneratedRegex("(^|/)(f|vdf|dist|distf|distribution)$", RegexOptions.IgnoreCase)]
    private static partial Regex DistributionName();

    [GeneratedRegex("(^|/)(v?_?[xyz]|v|v_?(par|perp)|mu|t|time)$", RegexOptions.IgnoreCase)]
    private static partial Regex AxisName();

    [GeneratedRegex("_(bnds|bounds|weights)$", RegexOptions.IgnoreCase)]
    private static partial Regex BoundsName();
}
