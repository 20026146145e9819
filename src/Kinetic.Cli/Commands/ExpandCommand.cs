using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Compressed;
using Kinetic.IO.Labels;

namespace Kinetic.Cli;

internal sealed class ExpandCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly Func<int?> _cell;
    private readonly Workers _workers;

    public ExpandCommand(Host host)
        : base(host, "expand", "Turn a compressed file back into a plain array.")
    {
        _input = Operand("FILE", "A compressed file.");
        _output = Required(
            "--output",
            "The file to write: .npy; or .h5 or .nc, with the coordinates and attributes.",
            "-o"
        );
        _cell = Option<int?>("--cell", "Only this cell, counted from 0 with the last leading dimension fastest.");
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        using StoredSnapshot input = new(_input());
        Nodes = input.Grid.Count;
        Files.RefuseToReplace(_output(), input.Paths);
        ArrayLayout layout = _cell() is int cell ? ExpandOne(input, cell) : ExpandAll(input);
        Say($"Wrote {_output()}: float64 of shape {layout}.");
        return Tool.Success;
    }

    private ArrayLayout ExpandOne(StoredSnapshot input, int cell)
    {
        double[] f = new double[input.Grid.Count];
        input.ExpandCell(cell, f);
        using ArrayWriter writer = CellOutput.NewArray(_output(), input.Grid, input.Layout.OneCell, () =>
            LabelCuts.OfCell(input.Labels, input.Layout, cell)
        );
        writer.WriteCell(0, f);
        writer.Commit();
        return input.Layout.OneCell;
    }

    private ArrayLayout ExpandAll(StoredSnapshot input)
    {
        input.RequireAllParts();
        using ArrayWriter writer = CellOutput.NewArray(_output(), input.Grid, input.Layout, () => input.Labels);
        _workers.Run("Expanding", input.Tiling, input.Grid, () =>
        {
            double[] f = new double[input.Grid.Count];
            return cell =>
            {
                input.ExpandCell(cell, f);
                writer.WriteCell(cell, f);
            };
        });
        writer.Commit();
        return input.Layout;
    }
}
