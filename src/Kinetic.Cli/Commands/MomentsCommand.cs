using Kinetic.Cli.Arguments;
using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Tables;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Cli;

internal sealed class MomentsCommand : Verb
{
    private readonly Func<bool> _wide;

    private readonly Func<string> _input;
    private readonly Func<int> _order;
    private readonly Func<string?> _output;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public MomentsCommand(Host host)
        : base(host, "moments", "Compute the moments of each cell of an array.")
    {
        _input = Operand("FILE", ArrayArguments.Formats);
        _order = Option<int>("--order", "The highest total order, from 2 to 10.", required: true);
        _output = Option<string>(
            "--output",
            "The .csv, .tsv or .npy file to write. By default standard output.",
            alias: "-o"
        );
        _wide = Option<bool>("--wide", "Write a row for each cell, with columns such as M210.");
        _array = new ArrayArguments(this, host);
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        int count = Moments.Count(Values.Order(_order()));
        using ArrayFile input = _array.Open(_input());
        Files.RefuseToReplace(_output(), [.. input.Paths, _array.Grid.AxesFile()]);
        VelocityGrid grid = _array.GridOf(input);
        int cells = input.Layout.CellCount;

        // The output waits until every cell has been read, so that a bad cell leaves none.
        double[] moments =
            (long)cells * count <= MomentTable.MostValues
                ? new double[cells * count]
                : throw Files.Refuse(
                    _input(),
                    $"it is too large: {cells} cells have more than the limit of {MomentTable.MostValues} moments."
                );
        using MomentOutput output = new(
            _output(),
            Host.Output,
            new MomentSheet(0, count, input.Layout.CellShape),
            _wide()
        );
        _workers.Run("Summing", input.Tiling, grid, () =>
        {
            // A sparse cell is summed on the box around its blocks. Dense cells all have the same box.
            (Box Window, MomentCalculator Calculator, double[] F)? last = null;
            return cell =>
            {
                Box window = input.WindowOf([cell]);
                if (last?.Window != window)
                {
                    last = (
                        window,
                        new MomentCalculator(window.Within(grid), _order()),
                        new double[window.Shape.Count]
                    );
                }

                input.ReadCell(cell, window, last.Value.F);
                last.Value.Calculator.Compute(last.Value.F, moments.AsSpan(cell * count, count));
            };
        });

        if (Array.FindIndex(moments, moment => !double.IsFinite(moment)) is >= 0 and int overflow)
        {
            throw Files.Refuse(
                _input(),
                $"cell {overflow / count}: the moment {MomentTable.Name(overflow % count)} overflows. Give the data in other units."
            );
        }

        for (int cell = 0; cell < cells; cell++)
        {
            output.Write(cell, moments.AsSpan(cell * count, count));
        }

        output.Commit();
        _array.Summarise(input, isOutputData: _output() is null);
        return Tool.Success;
    }
}
