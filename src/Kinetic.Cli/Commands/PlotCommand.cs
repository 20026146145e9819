using Kinetic.Cli.Arguments;
using Kinetic.Cli.Plots;
using Kinetic.IO;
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
    private readonly Func<bool> _phaseSpace;
    private readonly Func<string?> _along;
    private readonly Func<string?> _velocity;
    private readonly ArrayArguments _array;

    public PlotCommand(Host host)
        : base(host, "plot", "Draw slices or marginals of one cell, or the phase space of a row of cells.")
    {
        _input = Operand("FILE", "An array or a compressed file. Without a grid, an array's axes show node indices.");
        _output = Required("--output", "The PNG file to write.", "-o");
        _cell = Option<int>("--cell", "The cell to draw. By default 0.");
        _slice = Option<string>("--slice", "The node ix,iy,iz that the slices pass through. By default the peak.");
        _marginal = Option<bool>("--marginal", "Integrate over the other axes in place of slicing.");
        _phaseSpace = Option<bool>(
            "--phase-space",
            "Draw position against velocity, for the row of cells through --cell."
        );
        _along = Option<string>(
            "--along",
            "For --phase-space: the name or number of a dimension of cells. By default x, or else the last."
        );
        _velocity = Option<string>(
            "--velocity",
            "For --phase-space: x (the default), y or z. The others are integrated over."
        );
        _log = Option<bool>("--log", "A logarithmic scale over eight decades.");
        _original = Option<string>("--original", "Draw this file beside it, and their difference.");
        _array = new ArrayArguments(this, host);
    }

    protected override int Run()
    {
        Files.RefuseToReplace(_output(), _input(), _original(), _array.Grid.AxesFile());
        if (!Path.GetExtension(_output()).Equals(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{_output()}: plots are PNG, so the name must end in .png.");
        }

        RefuseOptions("--marginal", _marginal() ? "--slice" : "");
        RefuseOptions(
            _phaseSpace() ? "--phase-space" : "a plot without --phase-space",
            _phaseSpace() ? ["--slice"] : ["--along", "--velocity"]
        );
        using ArrayFile input = Open(_input(), null, out VelocityGrid? known);
        VelocityGrid? originalGrid = null;
        using ArrayFile? original = _original() is string path ? Open(path, input.Layout.Axes, out originalGrid) : null;
        (int x, int y, int z) = input.Layout.NodeCounts;
        if (
            original is not null
            && (
                original.Layout.NodeCounts != (x, y, z)
                || (_phaseSpace() && original.Layout.CellCount != input.Layout.CellCount)
            )
        )
        {
            throw Files.Refuse(
                _original()!,
                $"it has {ArrayArguments.Cells(original.Layout)}, but {_input()} has {ArrayArguments.Cells(input.Layout)}."
            );
        }

        known ??= originalGrid;
        VelocityGrid grid = known ?? new VelocityGrid(Indices(x), Indices(y), Indices(z));
        Files.Write(_output(), Draw(input, original, grid, hasVelocities: known is not null));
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
                $"--slice {Files.Quote(text)} must be the three indices, from 0, of a node of the {grid} grid."
            );
    }

    private byte[] Draw(ArrayFile input, ArrayFile? original, VelocityGrid grid, bool hasVelocities)
    {
        string name = Path.GetFileName(_input());
        if (_phaseSpace())
        {
            PhaseSpace row = new(
                input,
                new CellViews(grid, hasVelocities, through: null),
                _along(),
                _velocity(),
                _cell()
            );
            return row.Draw(name, input, original, _log(), Host.Cancellation);
        }

        double[] f = ReadCell(input);
        double[]? truth = original is null ? null : ReadCell(original);
        return new CellViews(grid, hasVelocities, _marginal() ? null : Through(grid, truth ?? f)).Draw(
            name,
            f,
            truth,
            _log()
        );
    }

    private double[] ReadCell(ArrayFile file)
    {
        double[] f = new double[file.Layout.NodeCount];
        file.ReadCell(_cell(), f);
        return f;
    }

    // The options describe the array that a compressed file was made from.
    private ArrayFile Open(string path, string? usualAxes, out VelocityGrid? grid)
    {
        bool isCompressed = CompressedFile.IsOne(path);
        ArrayFile file = isCompressed ? ArrayFile.Open(path) : _array.Open(path, usualAxes);
        grid = _array.Grid.IsGiven && !isCompressed ? _array.GridOf(file) : file.Grid;
        if (!isCompressed)
        {
            _array.Summarise(file);
        }

        return file;
    }
}
