using Kinetic.Cli.Arguments;
using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;

namespace Kinetic.Cli;

internal sealed class CompressCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly MethodArguments _method;
    private readonly Func<bool> _json;
    private readonly Func<string?> _share;
    private readonly Func<bool> _noShare;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public CompressCommand(Host host)
        : base(
            host,
            "compress",
            "Store an array compactly, keeping each cell's moments. Under mpirun or srun, ranks share the tiles."
        )
    {
        _input = Operand("FILE", ArrayArguments.Formats);
        _output = Required("--output", "The compressed file to write, such as OUT.h5 or OUT.nc.", "-o");
        _method = new MethodArguments(this);
        _json = Option<bool>("--json", "Print one JSON object per cell, and nothing else.");
        _share = Option<string>(
            "--share",
            "This process's RANK/SIZE, such as 2/8, whatever the launcher says; or the SIZE alone."
        );
        _noShare = Option<bool>(
            "--no-share",
            "Compress every cell even under a launcher, as when each rank has a file of its own."
        );
        _array = new ArrayArguments(this, host);
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        RefuseOptions("--no-share", _noShare() ? "--share" : "");
        Launcher launcher =
            _noShare() ? Launcher.Alone
            : _share() is string share ? Launcher.Parse(share, Host.Variable)
            : Launcher.Detect(Host.Variable);
        Recipe recipe = _method.Read();
        using ArrayFile input = _array.Open(_input());
        string?[] inputs = [.. input.Paths, _array.Grid.AxesFile()];
        Paths.RefuseToReplace(_output(), inputs);
        OutputFormat[] formats = recipe.IsCoded ? [OutputFormat.Hdf5, OutputFormat.NetCdf] : [OutputFormat.Hdf5];
        OutputFormats.Of(_output(), "a compressed file of this method", formats);
        (CellSupply cells, FileIndex whole) = recipe.Plan(input, _array.GridOf(input));
        int parts = Math.Min(launcher.Size, whole.Tiling.Count);
        if (launcher.Rank >= parts)
        {
            return Tool.Success;
        }

        SnapshotPart part = new(_output(), whole, _input(), _array.Settings, launcher.Rank, parts);
        Paths.RefuseToReplace(part.Path, inputs);
        CompressionSummary summary = new(input.CellIds, keepsJson: _json());
        Compressing job = new(cells, part, _workers, summary.Add);
        bool wasFinished = job.TryReuse();
        if (!wasFinished)
        {
            job.Run(recipe);
        }

        bool isPublished = part.TryPublish();
        Print(summary, part, wasFinished);
        List<string> notes = launcher.Rank == 0 ? [.. NotesOnLabels(input, recipe)] : [];
        if (!isPublished)
        {
            notes.Add($"{_output()} stays as it was until all {parts} parts are finished.");
        }

        _array.Summarise(input, isOutputData: _json(), notes);
        return summary.IsAsAsked ? Tool.Success : Tool.SomeCellFailed;
    }

    private static IEnumerable<string> NotesOnLabels(ArrayFile input, Recipe recipe)
    {
        ArrayLabels labels = input.Labels;
        if (
            !recipe.IsCoded
            && labels.Coordinates.Count + labels.Attributes.Count + labels.FileAttributes.Count > 0
            && input.CellIds.Count == 0
        )
        {
            yield return "This method keeps the grid, but no other coordinates, names or attributes. The default method keeps them.";
        }

        if (input.Unlabelled.Count > 0)
        {
            yield return $"These are not kept: {Refusal.List(input.Unlabelled.Select(name => Refusal.Quote(name)))}.";
        }
    }

    private void Print(CompressionSummary summary, SnapshotPart part, bool wasFinished)
    {
        foreach (string line in summary.JsonLines)
        {
            // Line by line, so that the launcher does not splice two ranks' lines together.
            Host.Output.WriteLine(line);
            Host.Output.Flush();
        }

        if (!_json())
        {
            long bytes = part.Length;
            double ratio = 8.0 * summary.Cells * part.Index.Grid.Count / bytes;
            Say(
                $"{(wasFinished ? "Kept" : "Wrote")} {part.Path}: {bytes} bytes, {ratio:0.#}× smaller than float64 ({part.Index.Method}).\n{summary}"
            );
        }
    }
}
