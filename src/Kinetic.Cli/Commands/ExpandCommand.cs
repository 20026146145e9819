using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;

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

        ArrayLayout layout = _cell() is null ? input.Layout : input.Layout.OneCell;
        using NpyWriter writer = new(_output(), layout);
        if (_cell() is int cell)
        {
            double[] f = new double[input.Grid.Count];
            input.ExpandCell(cell, f);
            writer.WriteCell(0, f);
        }
        else
        {
            ExpandAll(input, writer);
        }

        writer.Commit();
        Say($"Wrote {_output()}: float64 of shape {layout}.");
        return Tool.Success;
    }

    private void ExpandAll(CompressedFile input, NpyWriter writer)
    {
        Tiling tiling = input.Tiling;
        int values = (int)Math.Min(int.MaxValue, (long)tiling.Sides.Count * input.Grid.Count);
        _workers.Run("Expanding", tiling.Count, _workers.CountFor(tiling.Count, values), () =>
        {
            RecordReader reader = new(input);
            CellReader read = input.Version == FileIndex.Plain ? input.ExpandCell : (cell, f) => reader.Read(cell, f);
            double[] f = new double[input.Grid.Count];
            return tile =>
            {
                foreach (int cell in tiling.CellsOf(tile))
                {
                    read(cell, f);
                    writer.WriteCell(cell, f);
                }
            };
        });
    }
}
