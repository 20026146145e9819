using System.Net;
using System.Text;

namespace Kinetic.Cli.Study;

/// <summary>The files of a study: tables, figures, and the page that shows them.</summary>
internal static class StudyPage
{
    public const string Name = "index.html";

    public static IEnumerable<(string Name, byte[] Bytes)> Files(
        Subject[] subjects,
        Outcome[] outcomes,
        bool isModels,
        Timeline? timeline
    )
    {
        Outcome[] main =
        [
            .. outcomes.Where(o => o.Trial.Approach != Approach.Entropy || o.Trial.Threshold == Experiments.Threshold),
        ];
        List<(string Name, byte[] Bytes)> files = [("errors.csv", StudyTable.Of(main).ToCsv())];
        StringBuilder body = new();
        if (timeline is not null)
        {
            body.Append("<h2>Against time</h2>\n");
            Show(
                "history.png",
                StudyFigures.History(subjects, timeline, main),
                "The errors and the size of one setting of each method, in each file."
            );
        }

        foreach (Subject subject in subjects)
        {
            Outcome[] own = [.. main.Where(o => o.Trial.Subject == subject)];
            body.Append("<h2>")
                .Append(WebUtility.HtmlEncode(subject.Name))
                .Append("</h2>\n<p>")
                .Append(WebUtility.HtmlEncode(subject.Note))
                .Append("</p>\n");
            Show(
                $"{subject.Key}-errors.png",
                StudyFigures.Errors(subject, own),
                "Errors against the share of degrees of freedom. Lower and further left is better."
            );
            if (subject.Grid is { X.Count: > 1, Y.Count: > 1 })
            {
                Show(
                    $"{subject.Key}-slices.png",
                    StudyFigures.Slices(subject, own),
                    "Slices at one vz. The panels of a row share a colour scale."
                );
            }

            body.Append(isModels ? "<details>" : "<details open>")
                .Append("<summary>Table</summary>\n")
                .Append(StudyTable.Of(own).ToHtml())
                .Append("\n</details>\n");
        }

        if (isModels)
        {
            Outcome[] thresholds =
            [
                .. outcomes.Where(o =>
                    o.Trial is { Subject.Key: Experiments.ThresholdSubject, Order: 6, Threshold: > 0 }
                ),
            ];
            files.AddRange(
                ("closure-table.csv", StudyTable.Closures(outcomes).ToCsv()),
                ("threshold.csv", StudyTable.Of(thresholds).ToCsv())
            );
            body.Append("<h2>The threshold</h2>\n");
            Show(
                "threshold.png",
                StudyFigures.Thresholds(thresholds[0].Trial.Subject, thresholds),
                "SPEQ at order 6, for each threshold ε and every λ."
            );
        }

        string tables = string.Join(
            ", ",
            files
                .Where(file => file.Name.EndsWith(".csv", StringComparison.Ordinal))
                .Select(file => $"<a href=\"{file.Name}\">{file.Name}</a>")
        );
        return [.. files, (Name, Encoding.UTF8.GetBytes(Page(tables, body.ToString())))];

        void Show(string name, byte[] png, string caption)
        {
            files.Add((name, png));
            body.Append("<figure><img src=\"")
                .Append(name)
                .Append("\" alt=\"")
                .Append(caption)
                .Append("\"><figcaption>")
                .Append(caption)
                .Append("</figcaption></figure>\n");
        }
    }

    private static string Page(string tables, string body) =>
        $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Sparse and low-rank distributions</title>
            <style>
            body { font: 16px/1.5 system-ui, sans-serif; max-width: 76em; margin: 2em auto; padding: 0 1em; }
            figure { margin: 1em 0; } img { max-width: 100%; } figcaption { color: #555; } details { overflow-x: auto; }
            table { border-collapse: collapse; font-size: 13px; } th, td { padding: 2px 8px; text-align: right; border-bottom: 1px solid #ddd; }
            </style>
            </head>
            <body>
            <h1>Sparse and low-rank distributions</h1>
            <p>The experiments of Oblapenko, Theisen, Wilhelm, Herty and Torrilhon, “Sparse and low-rank kinetic distribution estimation”, run by Kinetic.Hpc.
            SPEQ (sparse entropic quadrature) and LRMR (low-rank moment recovery) see only the moments. Methods marked “uses f” compress the known f, which is an easier task.
            The paper's LRMR does not reach the moments. Entropic LRMR, which also sees only them, and the other methods do.</p>
            <p>Degrees of freedom are the kept nodes of a sparse form, or r³ + 3rn at rank r. Moment-exact Tucker and entropic LRMR also count their polynomial.
            The coded method counts one for every 8 bytes. Tables: {{tables}}.</p>
            {{body}}</body>
            </html>

            """;
}
