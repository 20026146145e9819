using System.Globalization;
using System.Net;
using System.Text;

namespace Kinetic.Cli.Study;

/// <summary>A table of outcomes, as CSV and as HTML. Text from a user's file stays text in both.</summary>
internal sealed record StudyTable(string Header, IEnumerable<object[]> Rows)
{
    public static StudyTable Of(IEnumerable<Outcome> outcomes) =>
        new(
            "distribution,method,uses_known_f,order,parameter,value,threshold,status,degrees_of_freedom,share,relative_l2,next_moment_abs_error,next_moment_rel_error,moment_error",
            outcomes.Select(o =>
                (object[])
                    [
                        o.Trial.Subject.Name,
                        o.Trial.Approach.Key,
                        o.Trial.Approach.UsesKnownF ? "yes" : "no",
                        o.Trial.Order,
                        o.Trial.Approach.Parameter,
                        o.Trial.Parameter,
                        o.Trial.Threshold,
                        o.Status,
                        o.Freedom,
                        o.Share,
                        o.L2,
                        o.NextAbsolute,
                        o.Trial.Subject.IsSymmetric ? "" : o.NextRelative,
                        o.MomentError,
                    ]
            )
        );

    /// <summary>The nodes that the paper's threshold keeps, beside the errors before thresholding.</summary>
    public static StudyTable Closures(Outcome[] outcomes) =>
        new(
            "model,order,lambda,kept_nodes,relative_l2,next_moment_abs_error,next_moment_abs_sum,max_f",
            from whole in outcomes
            join kept in outcomes on whole.Trial with { Threshold = Experiments.Threshold } equals kept.Trial
            where whole.Trial.Threshold == 0
            select (object[])
                [
                    whole.Trial.Subject.Name,
                    whole.Trial.Order,
                    whole.Trial.Parameter,
                    kept.Freedom,
                    whole.L2,
                    whole.NextAbsolute,
                    whole.NextSum,
                    whole.Peak,
                ]
        );

    public byte[] ToCsv() =>
        Encoding.UTF8.GetBytes(
            string.Concat([$"{Header}\n", .. Rows.Select(row => $"{string.Join(',', row.Select(Field))}\n")])
        );

    public string ToHtml()
    {
        static string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{WebUtility.HtmlEncode(cell)}</{tag}>"))}</tr>\n";
        return $"<table>\n{Row("th", Header.Replace('_', ' ').Split(','))}{string.Concat(Rows.Select(row => Row("td", row.Select(cell => Text(cell, "g3")))))}</table>";
    }

    private static string Text(object cell, string format) =>
        cell is double number
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    // A spreadsheet runs a field that starts like a formula, even in quotes. The apostrophe makes it text.
    private static string Field(object cell)
    {
        if (cell is not string text)
        {
            return Text(cell, "R");
        }

        text = Files.Printable(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
