using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Tables;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class CloseCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string?> _output;
    private readonly Func<string?> _method;
    private readonly Func<string?> _rank;
    private readonly Func<double?> _lambda;
    private readonly Func<double?> _threshold;
    private readonly Func<double?> _tolerance;
    private readonly Func<int?> _steps;
    private readonly Func<int?> _maxSteps;
    private readonly Func<string?> _next;
    private readonly Func<bool> _plain;
    private readonly Func<bool> _wide;
    private readonly Func<bool> _json;
    private readonly Func<bool> _profile;
    private readonly GridArguments _grid;
    private readonly Workers _workers;

    public CloseCommand(Host host)
        : base(host, "close", "Find each cell's distribution and next moments from its moments.")
    {
        _input = Operand("MOMENTS", "A CSV with the columns [cell,]kx,ky,kz,value or M000,M100,…; or a .npy array.");
        _grid = new GridArguments(this, withCounts: true);
        _lambda = Option<double?>(
            "--lambda",
            "The sparsity penalty, in the units of f. By default 0. It removes faint, fast populations."
        );
        _threshold = Option<double?>(
            "--threshold",
            "Drop nodes where f is below this times the fitted Maxwellian. By default 1e-7 if lambda > 0."
        );
        _maxSteps = Option<int?>("--max-steps", "The most steps for one cell's closure. By default 500.");
        _method = Option<string>(
            "--method",
            "speq (the default), tucker (speq, then moment-exact Tucker), entropic-lrmr (low rank, with the moments met) or lrmr (the paper's)."
        );
        _rank = Option<string>("--rank", "For the low-rank methods: 4, or 8,4,4.");
        _tolerance = Option<double?>(
            "--tolerance",
            "For speq: the moment error, by default 1e-10. For tucker: the relative L2 error from the closure, by default 1e-2."
        );
        _steps = Option<int?>("--steps", "The most steps: by default 25 for entropic-lrmr, and 500 for lrmr.");
        _output = Option<string>(
            "--output",
            "Write f to a .npy or .nc array, or to a compressed file if the name ends in .h5.",
            alias: "-o"
        );
        _plain = Option<bool>("--plain", "For an output in .h5: write a plain HDF5 array, and no compressed file.");
        _next = Option<string>("--next", "Write the next moments to a .npy array, or to a CSV of the input's form.");
        _wide = Option<bool>("--wide", "For --next: write a row for each cell, whatever the input's form.");
        _json = Option<bool>("--json", "Print one JSON object per cell, and nothing else.");
        _profile = Option<bool>(
            "--profile",
            "Show the closures' sweeps, factorisations and rescues, and their time, on standard error."
        );
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        Files.RefuseToReplace(_output(), _input(), _grid.AxesFile());
        Files.RefuseToReplace(_next(), _input(), _grid.AxesFile(), _output());
        RefuseOptions("a run without --next", _next() is null ? "--wide" : "");
        RefuseOptions("a run without --output", _output() is null ? "--plain" : "");
        string method = _method() ?? "speq";
        Action<Closing> close = Choose(method);
        (VelocityGrid grid, bool[] isDescending) = _grid.Read();
        Nodes = grid.Count;
        using MomentSource table = new(_input(), grid, Host.Cancellation);
        if (table.Order < 2)
        {
            throw Files.Refuse(
                _input(),
                $"its moments have order {table.Order}, but a closure needs an order from 2 to 10: M200 is missing."
            );
        }

        ArrayLayout layout = new ArrayLayout([.. table.CellShape, grid.X.Count, grid.Y.Count, grid.Z.Count]).Descending(
            axis => isDescending[axis]
        );
        int count = Moments.Count(table.Order);
        MomentSheet sheet = new(count, Moments.Count(table.Order + 1) - count, table.CellShape);
        using CellOutput output = new(
            _output(),
            grid,
            layout,
            $"closed from moments by {method}, order {table.Order}",
            _plain()
        );
        using MomentOutput? next = _next() is null
            ? null
            : new MomentOutput(_next(), Host.Output, sheet, _wide() || table.IsWide);
        ClosingSummary summary = new(Host.Output, table.Order, grid, _json());
        void Report(CellReport report, ReadOnlySpan<double> moments)
        {
            summary.Add(report, moments);
            next?.Write(report.Cell, report.Next);
        }

        Closing closing = new(table, grid, output, _workers, Report) { IsProfiling = _profile() };
        close(closing);
        output.Commit();
        next?.Commit();
        summary.Finish();
        if (_profile())
        {
            Print(closing.Profile);
        }

        return summary.IsAsAsked ? Tool.Success : Tool.SomeCellFailed;
    }

    private Action<Closing> Choose(string method)
    {
        ClosureOptions options = new() { Lambda = _lambda() ?? 0, Cancellation = Host.Cancellation };
        options = _maxSteps() is int steps ? options with { MaxSteps = steps } : options;
        options = _threshold() is double threshold ? options with { Threshold = threshold } : options;
        switch (method)
        {
            case "speq":
                RefuseOptions("--method speq", "--rank", "--steps");
                options = _tolerance() is double tolerance ? options with { Tolerance = tolerance } : options;
                return closing => closing.ByEntropy(options, null);
            case "tucker":
                RefuseOptions("--method tucker", "--steps");
                Truncation truncation = Values.RanksOrTolerance(_rank(), _tolerance());
                return closing => closing.ByEntropy(options, truncation);
            case "lrmr" or "entropic-lrmr":
                RefuseOptions(
                    $"--method {method}",
                    "--lambda",
                    "--threshold",
                    "--tolerance",
                    "--max-steps",
                    "--profile"
                );
                Truncation ranks = Values.Ranks(
                    _rank() ?? throw new ArgumentException($"--method {method} needs --rank.")
                );
                Methods.Recover NewRecovery(VelocityGrid grid, int order) =>
                    method == "lrmr"
                        ? Methods.ByGradient(grid, order, ranks, _steps())
                        : Methods.ByEntropy(grid, order, ranks, _steps(), Host.Cancellation);
                return closing => closing.ByRecovery(NewRecovery);
            default:
                throw new ArgumentException(
                    $"There is no --method {Files.Quote(method)}. Choose speq, tucker, entropic-lrmr or lrmr."
                );
        }
    }

    private void Print(ClosureProfile profile)
    {
        (string Name, ProfileEntry Entry)[] rows =
        [
            ("solves", profile.Solves),
            ("sweeps", profile.Sweeps),
            ("factorisations", profile.Factorisations),
            ("rescues", profile.Rescues),
        ];
        Host.Error.WriteLine($"{"Profile", -16}{"count", 10}{"ms", 12}{"share", 8}");
        foreach ((string name, ProfileEntry entry) in rows)
        {
            Host.Error.WriteLine(
                FormattableString.Invariant(
                    $"{name, -16}{entry.Count, 10}{entry.Seconds * 1e3, 12:0.000}{entry.Seconds / profile.Solves.Seconds, 8:0%}"
                )
            );
        }

        Host.Error.WriteLine(
            "A rescue includes its own sweeps and factorisations, and the first solve includes compiling."
        );
    }
}
