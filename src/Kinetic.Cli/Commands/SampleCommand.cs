using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class SampleCommand : Verb
{
    private readonly Func<string> _model;
    private readonly Func<string> _output;
    private readonly GridArguments _grid;

    public SampleCommand(Host host)
        : base(host, "sample", "Write a model distribution of density 1.")
    {
        _model = Operand("MODEL", "maxwell, druyvesteyn, mott-smith or two-beam.");
        _grid = new GridArguments(this, withCounts: true);
        _output = Required("--output", "The .npy, .h5 or .nc file to write.", "-o");
    }

    public static Func<VelocityGrid, double[]> Model(string name) =>
        name.ToLowerInvariant() switch
        {
            "maxwell" => Models.Maxwell,
            "druyvesteyn" => Models.Druyvesteyn,
            "mott-smith" => Models.MottSmith,
            "two-beam" => Models.TwoBeam,
            _ => throw new ArgumentException(
                $"There is no model {Files.Quote(name)}. Choose maxwell, druyvesteyn, mott-smith or two-beam."
            ),
        };

    protected override int Run()
    {
        Files.RefuseToReplace(_output(), _grid.AxesFile());
        Func<VelocityGrid, double[]> model = Model(_model());
        (VelocityGrid grid, bool[] isDescending) = _grid.Read();
        using ArrayWriter writer = CellOutput.NewArray(
            _output(),
            grid,
            new ArrayLayout([grid.X.Count, grid.Y.Count, grid.Z.Count]).Descending(axis => isDescending[axis])
        );
        writer.WriteCell(0, model(grid));
        writer.Commit();
        Say($"Wrote {_output()}: {_model()} on {grid} nodes.");
        return Tool.Success;
    }
}
