using Kinetic.Cli.Arguments;
using Kinetic.IO;
using Kinetic.IO.Files;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class PlotCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly Func<string?> _original;
    private readonly Func<string?> _slice;
    private readonly Func<int> _cell;
    private readonly Func<bool> _log;
    private readonly Func<bool> _marginal;
    private readonly ArrayArguments _array;

    public PlotCommand(Host host)
        : base(host, "plot", "Draw slices or marginals of one cell.")
    {
        _input = Operand("FILE", "An array or a compressed file. Without a grid, an array's axes show node indices.");
        _output = Required("--output", "The PNG file to write.", "-o");
        _cell = Option<int>("--cell", "The cell to draw. By default 0.");
        _slice = Option<string>("--slice", "The node ix,iy,iz that the slices pass through. By default the peak.");
        _marginal = Option<bool>("--marginal", "Integrate over the other axes in place of slicing.");
        _log = Option<bool>("--log", "A logarithmic scale over eight decades.");
        _original = Option<string>("--original", "Draw this file beside it, and their difference.");
        _array = new ArrayArguments(this, host);
    }

    protected override int Run()
    {
        Paths.RefuseToReplace(_output(), _input(), _original(), _array.Grid.AxesFile());
        if (!Path.GetExtension(_output()).Equals(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{_output()}: plots are PNG, so the name must end in .png.");
        }

        RefuseOptions("--marginal", _marginal() ? "--slice" : "");
        Loaded cell = Load(_input(), null);
        Loaded? original = _original() is string path ? Load(path, cell.Axes) : null;
        if (original is not null && original.Counts != cell.Counts)
        {
            throw Refusal.Of(
                _original()!,
                $"its cells have {original.Counts} nodes, but those of {_input()} have {cell.Counts}."
            );
        }

        VelocityGrid? known = cell.Grid ?? original?.Grid;
        VelocityGrid grid = known
            ?? new VelocityGrid(Indices(cell.Counts.X), Indices(cell.Counts.Y), Indices(cell.Counts.Z));
        CellViews views = new(
            grid,
            hasVelocities: known is not null,
            _marginal() ? null : Through(grid, (original ?? cell).F)
        );
        AtomicFile.WriteAllBytes(_output(), views.Draw(Path.GetFileName(_input()), cell.F, original?.F, _log()));
        Say($"Wrote {_output()}.");
        return Tool.Success;
    }

    private static VelocityAxis Indices(int count) => VelocityAxis.Uniform(count, 0, count - 1);

    private int[] Through(VelocityGrid grid, double[] f)
    {
        if (_slice() is not string text)
        {
            return CellViews.Peak(grid, f);
        }

        return
            Values.Wholes("--slice", text, "20,20,20") is [>= 0 and long x, >= 0 and long y, >= 0 and long z]
            && x < grid.X.Count
            && y < grid.Y.Count
            && z < grid.Z.Count
            ? [(int)x, (int)y, (int)z]
            : throw new ArgumentException(
                $"--slice {Refusal.Quote(text)} must be the three indices, from 0, of a node of the {grid} grid."
            );
    }

    private Loaded Load(string path, string? usualAxes)
    {
        if (CompressedFile.IsOne(path))
        {
            using CompressedFile file = CompressedFile.Open(path);

            double[] expanded = new double[file.Grid.Count];
            file.ExpandCell(_cell(), expanded);
            return new Loaded(expanded, file.Layout.NodeCounts, file.Layout.Axes, file.Grid);
        }

        using ArrayFile array = _array.Open(path, usualAxes);
        VelocityGrid? grid = _array.Grid.IsGiven ? _array.GridOf(array) : array.Grid;
        double[] f = new double[array.Layout.NodeCount];
        array.ReadCell(_cell(), f);
        _array.Summarise(array);
        return new Loaded(f, array.Layout.NodeCounts, array.Layout.Axes, grid);
    }

    private sealed record Loaded(double[] F, (int X, int Y, int Z) Counts, string Axes, VelocityGrid? Grid);
}
