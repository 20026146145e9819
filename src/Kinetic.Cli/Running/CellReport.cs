using System.Collections.Concurrent;
using System.Globalization;
using System.Text;

namespace Kinetic.Cli;

/// <summary>What became of one cell, as a JSON line or as a line for people.</summary>
/// <param name="Cell">Its number.</param>
/// <param name="Status">From <see cref="Word"/>.</param>
/// <param name="IsAsAsked">Whether the exit code may stay 0.</param>
/// <param name="Facts">Numbers, words or lists of numbers, under their JSON names.</param>
internal sealed record CellReport(int Cell, string Status, bool IsAsAsked, params (string Name, object Value)[] Facts)
{
    public const string Converged = "converged";
    public const string Empty = "empty";

    private static readonly ConcurrentDictionary<Enum, string> Words = [];

    /// <summary>The next moments, in the order of their names.</summary>
    public double[] Next { get; init; } = [];

    public object? this[string name] => Array.Find(Facts, fact => fact.Name == name).Value;

    /// <summary>LambdaLowered becomes lambda-lowered.</summary>
    public static string Word(Enum status) => Words.GetOrAdd(status, status => Split(status.ToString(), '-'));

    /// <summary>How many cells have each status, as in <c>398 converged, 2 blended</c>.</summary>
    public static string Tally(IEnumerable<KeyValuePair<string, int>> counts) =>
        string.Join(", ", counts.OrderByDescending(count => count.Value).Select(count => $"{count.Value} {count.Key}"));

    // Every name and word here is our own and plain ASCII, so none needs escaping.
    public string ToJson(IReadOnlyList<string> nextNames)
    {
        StringBuilder json = new(
            string.Create(CultureInfo.InvariantCulture, $"{{\"cell\":{Cell},\"status\":\"{Status}\"")
        );
        foreach ((string name, object value) in Facts)
        {
            json.Append(",\"").Append(name).Append("\":").Append(Json(value));
        }

        for (int i = 0; i < Next.Length; i++)
        {
            json.Append(i == 0 ? ",\"next\":{\"" : ",\"").Append(nextNames[i]).Append("\":").Append(Json(Next[i]));
        }

        return json.Append(Next.Length > 0 ? "}}" : "}").ToString();
    }

    public override string ToString() =>
        string.Join(
            ", ",
            [
                Status,
                .. Facts
                    .Where(fact => fact.Value is not 0.0 || fact.Name.EndsWith("rror", StringComparison.Ordinal))
                    .Select(fact => $"{Split(fact.Name, ' ')} {Text(fact.Value)}"),
            ]
        );

    private static string Json(object value) =>
        value switch
        {
            double number => double.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture) : "null",
            int[] list => $"[{string.Join(',', list)}]",
            string word => $"\"{word}\"",
            _ => Text(value),
        };

    private static string Text(object value) =>
        value switch
        {
            double number => number.ToString("g3", CultureInfo.InvariantCulture),
            int[] list => string.Join('×', list),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Split(string name, char joint) =>
        string.Concat(name.Select((letter, i) => char.IsUpper(letter) && i > 0 ? $"{joint}{letter}" : $"{letter}"))
            .ToLowerInvariant();
}
