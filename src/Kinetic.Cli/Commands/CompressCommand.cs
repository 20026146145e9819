using Kinetic.Cli.Arguments;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Cli;

internal sealed class CompressCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly Func<string?> _method;
    private readonly Func<string?> _rank;
    private readonly Func<double?> _tolerance;
    private readonly Func<double?> _lambda;
    private readonly Func<double?> _keep;
    private readonly Func<double?> _threshold;
    private readonly Func<int?> _order;
    private readonly Func<int?> _steps;
    private readonly Func<bool> _json;
    private readonly Func<string?> _share;
    private readonly Func<bool> _noShare;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public CompressCommand(Host host)
        : base(
            host,
            "compress",
            "Store each cell of an array in low-rank or sparse form, keeping its moments. Under mpirun or srun, ranks share the cells."
        )
    {
        _input = Operand("FILE", ArrayArguments.Formats);
        _output = Required("--output", "The compressed file to write, such as OUT.h5.", "-o");
        _order = Option<int?>("--order", "Keep the moments up to this total order, from 2 to 10. By default 4.");
        _method = Option<string>(
            "--method",
            "tucker (the default), pure-tucker or sparse, which keep the moments; hosvd or lrmr, which do not."
        );
        _tolerance = Option<double?>(
            "--tolerance",
            "The relative L2 error allowed in each cell, from 1e-12. By default 1e-2."
        );
        _rank = Option<string>("--rank", "In place of a tolerance: 8, or 16,8,4.");
        _lambda = Option<double?>("--lambda", "For sparse, in place of a tolerance: the penalty, in the units of f.");
        _keep = Option<double?>(
            "--keep",
            "For sparse, in place of a tolerance: the share of nodes to keep, such as 0.1."
        );
        _threshold = Option<double?>(
            "--threshold",
            "For sparse: drop nodes that shrink below this share of their value. By default 1e-7."
        );
        _steps = Option<int?>("--steps", "For lrmr: the most steps. By default 500.");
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
        (string settings, Func<VelocityGrid, Method> newMethod) = Choose(
            _method() ?? "tucker",
            Guard.Order(_order() ?? 4)
        );
        using ArrayFile input = _array.Open(_input());
        VelocityGrid grid = _array.GridOf(input);
        int parts = Math.Min(launcher.Size, input.Layout.CellCount);
        Paths.RefuseToReplace(_output(), _input(), _array.Grid.AxesFile());
        if (launcher.Rank >= parts)
        {
            return Tool.Success;
        }

        SnapshotPart part = new(
            _output(),
            new FileIndex(grid, input.Layout, settings) { CellIds = [.. input.CellIds] },
            _input(),
            _array.Settings,
            launcher.Rank,
            parts
        );
        Paths.RefuseToReplace(part.Path, _input(), _array.Grid.AxesFile());
        CompressionSummary summary = new(part.Index.Share, input.CellIds, keepsJson: _json());

        // The launcher has placed a rank on each core already.
        Compressing job = new(
            input,
            part,
            _workers,
            _workers.CountFor(part.Index.Share.Cells, grid, parts > 1 ? 1 : null),
            summary.Add
        );
        bool wasFinished = job.TryReuse();
        if (!wasFinished)
        {
            job.Run(newMethod);
        }

        part.WriteFront();
        Print(summary, part, wasFinished);
        _array.Summarise(input, isOutputData: _json());
        return summary.IsAsAsked ? Tool.Success : Tool.SomeCellFailed;
    }

    private (string Settings, Func<VelocityGrid, Method> NewMethod) Choose(string method, int order)
    {
        if (method == "sparse")
        {
            RefuseOptions("--method sparse", "--rank", "--steps");
            (FormattableString request, Methods.Thinning thin) = ChooseThinning();
            string threshold = _threshold() is null ? "" : FormattableString.Invariant($", threshold {_threshold()}");
            return ($"sparse, order {order}, {FormattableString.Invariant(request)}{threshold}", grid =>
                Methods.Sparse(grid, order, _threshold(), thin)
            );
        }

        Truncation truncation = Values.RanksOrTolerance(_rank(), _tolerance());
        Func<VelocityGrid, Method> newMethod = method switch
        {
            "tucker" or "pure-tucker" => grid =>
                Methods.Tucker(grid, order, truncation, isPure: method == "pure-tucker"),
            "hosvd" => grid => Methods.Hosvd(grid, order, truncation),
            "lrmr" when _rank() is null => throw new ArgumentException("--method lrmr needs --rank."),
            "lrmr" => grid => Methods.Recovery(grid, order, truncation, _steps()),
            _ => throw new ArgumentException(
                $"There is no --method {Refusal.Quote(method)}. Choose tucker, pure-tucker, sparse, hosvd or lrmr."
            ),
        };

        RefuseOptions($"--method {method}", "--lambda", "--keep", "--threshold", method == "lrmr" ? "" : "--steps");
        string cut = _rank() is string rank
            ? $"rank {rank}"
            : FormattableString.Invariant($"tolerance {truncation.Tolerance}");
        return ($"{method}, order {order}, {cut}{(_steps() is int steps ? $", {steps} steps" : "")}", newMethod);
    }

    private (FormattableString Request, Methods.Thinning Thin) ChooseThinning() =>
        (_lambda(), _keep(), _tolerance()) switch
        {
            (double lambda, null, null) => ($"lambda {lambda}", (sparse, f, cell) =>
                sparse.WithLambda(f, lambda, cell)
            ),
            (null, double share, null) => ($"keep {share}", (sparse, f, cell) => sparse.Keeping(f, share, cell)),
            (null, null, double tolerance) => ($"tolerance {tolerance}", (sparse, f, cell) =>
                sparse.Within(f, tolerance, cell)
            ),
            _ => throw new ArgumentException("--method sparse needs exactly one of --lambda, --keep and --tolerance."),
        };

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
            long bytes = new FileInfo(Paths.Resolve(part.Path)).Length;
            double ratio = 8.0 * part.Index.Share.Cells * part.Index.Grid.Count / bytes;
            Say(
                $"{(wasFinished ? "Kept" : "Wrote")} {part.Path}: {bytes} bytes, {ratio:0.#}× smaller than float64 ({part.Index.Method}).\n{summary}"
            );
        }
    }
}
