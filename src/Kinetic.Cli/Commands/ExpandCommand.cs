using Kinetic.IO;
using Kinetic.IO.Files;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class ExpandCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly Func<int?> _cell;
    private readonly Workers _workers;

    public ExpandCommand(Host host)
        : base(host, "expand", "Turn a compressed file back into an array.")
    {
        _input = Operand("FILE", "A compressed file.");
        _output = Required("--output", "The .npy file to write.", "-o");
        _cell = Option<int?>("--cell", "Only this cell, counted from 0 with the last leading dimension fastest.");
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        using CompressedFile input = CompressedFile.Open(_input());
        Paths.RefuseToReplace(_output(), input.Paths);
        if (_cell() is null)
        {
            input.RequireAllParts();
        }

        VelocityGrid grid = input.Grid;
        ArrayLayout layout = _cell() is null ? input.Layout : input.Layout.OneCell;
        using NpyWriter writer = new(_output(), layout);
        _workers.Run("Expanding", layout.CellCount, _workers.CountFor(layout.CellCount, grid), () =>
        {
            double[] f = new double[grid.Count];
            return index =>
            {
                input.ExpandCell(_cell() ?? index, f);
                writer.WriteCell(index, f);
            };
        });
        writer.Commit();
        Say($"Wrote {_output()}: float64 of shape {layout}.");
        return Tool.Success;
    }
}
