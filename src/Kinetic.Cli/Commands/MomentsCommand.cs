using Kinetic.IO;
using Kinetic.IO.Files;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Cli;

internal sealed class MomentsCommand : Verb
{
    // The output waits until every cell has been read, so that a bad cell leaves none.
    private const long MostMoments = 1 << 28;

    private readonly Func<string> _input;
    private readonly Func<int> _order;
    private readonly Func<string?> _output;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public MomentsCommand(Host host)
        : base(host, "moments", "Compute the moments of each cell of an array.")
    {
        _input = Operand("FILE", "A .npy, HDF5 or raw array.");
        _order = Option<int>("--order", "The highest total order, from 2 to 10.", required: true);
        _output = Option<string>("--output", "The CSV file to write. By default standard output.", alias: "-o");
        _array = new ArrayArguments(this);
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        Paths.RefuseToReplace(_output(), _input(), _array.Grid.AxesFile());
        int count = Moments.Count(Guard.Order(_order()));
        using ArrayFile input = _array.Open(_input());
        VelocityGrid grid = _array.GridOf(input);
        int cells = input.Layout.CellCount;
        double[] moments =
            (long)cells * count <= MostMoments
                ? new double[cells * count]
                : throw Refusal.Of(
                    _input(),
                    $"it is too large: {cells} cells have more than the limit of {MostMoments} moments."
                );
        using AtomicFile? file = _output() is string path ? new AtomicFile(path) : null;
        _workers.Run("Summing", cells, _workers.CountFor(cells, grid), () =>
        {
            MomentCalculator calculator = new(grid, _order());
            double[] f = new double[grid.Count];
            return cell =>
            {
                input.ReadCell(cell, f);
                calculator.Compute(f, moments.AsSpan(cell * count, count));
            };
        });

        if (Array.FindIndex(moments, moment => !double.IsFinite(moment)) is >= 0 and int overflow)
        {
            throw Refusal.Of(
                _input(),
                $"cell {overflow / count}: the moment {MomentTable.Name(overflow % count)} overflows. Give the data in other units."
            );
        }

        TextWriter writer = file is null ? Host.Output : new StreamWriter(file.Stream);
        for (int cell = 0; cell < cells; cell++)
        {
            MomentTable.Write(
                writer,
                moments.AsSpan(cell * count, count),
                input.Layout.CellDimensions > 0 ? cell : null
            );
        }

        writer.Flush();
        file?.Commit();
        return Tool.Success;
    }
}
