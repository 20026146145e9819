using System.Text.Json;
using Kinetic.Cli;
using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>
/// Runs the command in this process, in a folder of the test's own. A word that starts with @ is a file there.
/// </summary>
public abstract class ToolTest : IDisposable
{
    protected const string Extent = "--extent -4.5:5,-4:4,-5:4";

    protected static VelocityGrid Grid { get; } =
        new(VelocityAxis.Uniform(13, -4.5, 5), VelocityAxis.Uniform(11, -4, 4), VelocityAxis.Uniform(12, -5, 4));

    protected static string ToolPath => typeof(Tool).Assembly.Location;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("kinetic-").FullName;

    protected Dictionary<string, string> Variables { get; } = [];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static JsonElement[] Json(string output) =>
        [
            .. output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonDocument.Parse(line).RootElement),
        ];

    protected static double[][] ReadCells(string path, ArrayOptions? options = null, int most = int.MaxValue)
    {
        using ArrayFile file = ArrayFile.Open(path, options);
        double[][] cells =
        [
            .. Enumerable
                .Range(0, Math.Min(most, file.Layout.CellCount))
                .Select(_ => new double[file.Layout.NodeCount]),
        ];
        for (int i = 0; i < cells.Length; i++)
        {
            file.ReadCell(i, cells[i]);
        }

        return cells;
    }

    /// <summary>The bytes of a compressed file's tiles, without the container.</summary>
    protected long TileBytes(string name)
    {
        using CompressedFile file = CompressedFile.Open(At(name));
        return Enumerable.Range(0, file.Tiling.Count).Sum(tile => (long)file.BytesOf(tile).Length);
    }

    protected string At(string name) => Path.Combine(Folder, name);

    protected string[] Words(string line) =>
        [
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.StartsWith('@') ? At(word[1..]) : word),
        ];

    protected (int Code, string Output, string Error) Run(string line, params string[] more)
    {
        using StringWriter output = new() { NewLine = "\n" };
        using StringWriter error = new() { NewLine = "\n" };
        int code = Tool.Run(
            [.. Words(line), .. more],
            new Host(output, error, Variables.GetValueOrDefault, IsTerminal: false, default)
        );
        return (code, output.ToString(), error.ToString());
    }

    protected string Succeed(string line, params string[] more)
    {
        (int code, string output, string error) = Run(line, more);

        // Whether a run lasts long enough to report its progress depends on the machine.
        bool isQuiet = error
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .All(said => said.Contains(" done after "));
        Assert.True(code == 0 && isQuiet, $"{line} ended with {code}: {output}{error}");
        return output;
    }

    /// <summary>Exit code 2, one line that names the cause, and no change to the folder.</summary>
    protected void AssertRefuses(string line, string cause)
    {
        string[] Listing() =>
            [.. Directory.GetFiles(Folder).Order().Select(file => $"{file} {File.GetLastWriteTimeUtc(file).Ticks}")];
        string[] before = Listing();
        (int code, string output, string error) = Run(line);
        Assert.Contains(cause, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal((2, ""), (code, output));
        Assert.Equal(before, Listing());
    }

    /// <summary>Writes different lumps on <see cref="Grid"/>, with these leading dimensions.</summary>
    protected double[][] WriteCells(string name, params long[] leading)
    {
        ArrayLayout layout = new([.. leading, 13, 11, 12]);
        double[][] cells = [.. Enumerable.Range(1, layout.CellCount).Select(seed => Naive.Lumps(Grid, seed))];
        WriteCells(name, layout, cells);
        return cells;
    }

    protected void WriteCells(string name, ArrayLayout layout, params double[][] cells)
    {
        using NpyWriter writer = new(At(name), layout);
        for (int i = 0; i < cells.Length; i++)
        {
            writer.WriteCell(i, cells[i]);
        }

        writer.Commit();
    }

    protected void Python(string script)
    {
        (int code, string output) = Outside.Run(Outside.Python!, ["-c", $"import numpy as np, h5py\n{script}"], Folder);
        Assert.True(code == 0, output);
    }

    /// <summary>The moments to order 2 of every cell of an input, one cell after another.</summary>
    protected double[] MomentsOf(string input)
    {
        Succeed($"moments {input} --order 2 -o @m.npy");
        return MomentTable.Read(At("m.npy")).Values.ToArray();
    }
}
