using Kinetic.Cli.Arguments;
using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.Solvers;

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
        Request request = _method.Read();
        bool isCoded = request.Named is null;
        using ArrayFile input = _array.Open(_input());
        Files.RefuseToReplace(_output(), [.. input.Paths, _array.Grid.AxesFile()]);
        OutputFormats.Of(
            _output(),
            "a compressed file of this method",
            isCoded ? [OutputFormat.Hdf5, OutputFormat.NetCdf] : [OutputFormat.Hdf5]
        );
        VelocityGrid grid = _array.GridOf(input);
        CompressionSummary summary = new(input.CellIds, keepsJson: _json());
        SnapshotResult result = default;
        _workers.WithProgress("Compressing", input.Layout.CellCount, onProgress =>
        {
            SnapshotWriter writer = new(request.Order, request.Bound)
            {
                Tile = request.Tile,
                Threads = _workers.Asked ?? 0,
                Rank = launcher.Rank,
                Ranks = launcher.Size,
                OnProgress = onProgress,
                OnCell = (cell, encoded) => summary.Add(Methods.Report(cell, encoded, request.Bound)),
                CellMethod = request.Named?.ReportingTo(summary.Add),
            };
            result = writer.Compress(_output(), input, grid, Host.Cancellation);
        });
        if (result.Path is null)
        {
            return Tool.Success;
        }

        Print(summary, result, grid);
        List<string> notes = launcher.Rank == 0 ? [.. NotesOnLabels(input, isCoded)] : [];
        if (summary.SignedCells > 0)
        {
            string cause = request.Bound.IsNonNegative
                ? "No non-negative f with their moments was found."
                : "They are more than noise. --non-negative removes them where the moments allow it.";
            notes.Add($"{summary.SignedCells} of {summary.Cells} cells keep negative values. {cause}");
        }

        if (!result.IsPublished)
        {
            notes.Add($"{_output()} stays as it was until all {result.Parts} parts are finished.");
        }

        _array.Summarise(input, isOutputData: _json(), notes);
        return summary.IsAsAsked ? Tool.Success : Tool.SomeCellFailed;
    }

    private static IEnumerable<string> NotesOnLabels(ArrayFile input, bool isCoded)
    {
        ArrayLabels labels = input.Labels;
        if (
            !isCoded
            && labels.Coordinates.Count + labels.Attributes.Count + labels.FileAttributes.Count > 0
            && input.CellIds.Count == 0
        )
        {
            yield return "This method keeps the grid, but no other coordinates, names or attributes. The default method keeps them.";
        }

        if (input.Unlabelled.Count > 0)
        {
            yield return $"These are not kept: {Files.List(input.Unlabelled.Select(name => Files.Quote(name)))}.";
        }

        if (isCoded && input.LabelChanges.Count > 0)
        {
            yield return $"In the output, {Files.List(input.LabelChanges)}.";
        }
    }

    private void Print(CompressionSummary summary, SnapshotResult result, VelocityGrid grid)
    {
        foreach (string line in summary.JsonLines)
        {
            // Line by line, so that the launcher does not splice two ranks' lines together.
            Host.Output.WriteLine(line);
            Host.Output.Flush();
        }

        if (!_json())
        {
            double ratio = 8.0 * summary.Cells * grid.Count / result.Length;
            Say(
                $"{(result.WasKept ? "Kept" : "Wrote")} {result.Path}: {result.Length} bytes, {ratio:0.#}× smaller than float64 ({result.Method}).\n{summary}"
            );
        }
    }
}
