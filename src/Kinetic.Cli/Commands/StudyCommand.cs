using Kinetic.Cli.Arguments;
using Kinetic.IO;
using Kinetic.IO.Files;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class StudyCommand : Verb
{
    private readonly Func<string> _input;
    private readonly Func<string> _output;
    private readonly Func<int> _cell;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public StudyCommand(Host host)
        : base(
            host,
            "study",
            "Rerun the paper's experiments on its models, or on one cell of your array, and write tables, figures and a page."
        )
    {
        _input = Operand("FILE", "An array. With none, the three model distributions.", required: false);
        _output = Required("--output", "The folder to write into.", "-o");
        _cell = Option<int>("--cell", "The cell to study. By default 0.");
        _array = new ArrayArguments(this, host);
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        if (File.Exists(_output()))
        {
            throw new IOException($"{_output()}: this is a file, but the study needs a folder.");
        }

        bool isModels = _input().Length == 0;
        RefuseOptions("the model study, which has no FILE", isModels ? ["--cell", .. ArrayArguments.Names] : []);
        Subject[] subjects = isModels ? Experiments.Models() : [ReadSubject()];
        Directory.CreateDirectory(_output());
        Trial[] trials =
        [
            .. subjects.SelectMany(subject => isModels ? Experiments.OnModel(subject) : Experiments.OnData(subject)),
        ];
        Outcome[] outcomes = new Outcome[trials.Length];
        _workers.Run("Studying", trials.Length, _workers.CountFor(trials.Length, subjects[0].Grid), () =>
            i => outcomes[i] = trials[i].Run()
        );

        List<(string Name, byte[] Bytes)> files = [.. StudyPage.Files(subjects, outcomes, isModels)];
        files.ForEach(file =>
            Paths.RefuseToReplace(
                Path.Combine(_output(), file.Name),
                isModels ? null : _input(),
                _array.Grid.AxesFile()
            )
        );
        files.ForEach(file => AtomicFile.WriteAllBytes(Path.Combine(_output(), file.Name), file.Bytes));
        Say($"Ran {trials.Length} cases. Open {Path.Combine(_output(), StudyPage.Name)}.");
        return Tool.Success;
    }

    private Subject ReadSubject()
    {
        using ArrayFile file = _array.Open(_input());
        VelocityGrid grid = _array.GridOf(file);
        double[] f = new double[grid.Count];
        file.ReadCell(_cell(), f);
        _array.Summarise(file);
        return Experiments.Data(Path.GetFileName(_input()), file.Description, grid, f)
            ?? throw Refusal.Of(_input(), $"cell {_cell()} has no positive density, so there is nothing to study.");
    }
}
