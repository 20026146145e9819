using Kinetic.Cli.Arguments;
using Kinetic.Cli.Study;
using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class StudyCommand : Verb
{
    private readonly Func<string[]> _inputs;
    private readonly Func<string> _output;
    private readonly Func<int> _cell;
    private readonly Func<string?> _times;
    private readonly ArrayArguments _array;
    private readonly Workers _workers;

    public StudyCommand(Host host)
        : base(
            host,
            "study",
            "Rerun the paper's experiments on its models, or on one cell of each of your arrays, and write tables, figures and a page."
        )
    {
        _inputs = Operands(
            "FILE",
            "Arrays, such as the snapshots of one run. With none, the three model distributions."
        );
        _output = Required("--output", "The folder to write into.", "-o");
        _cell = Option<int>("--cell", "The cell to study. By default 0.");
        _times = Option<string>(
            "--times",
            "The time of each file, such as 100,200,300. By default as the files or their names say."
        );
        _array = new ArrayArguments(this, host);
        _workers = new Workers(this, host);
    }

    protected override int Run()
    {
        if (File.Exists(_output()))
        {
            throw new IOException($"{_output()}: this is a file, but the study needs a folder.");
        }

        string[] inputs = _inputs();
        if (
            Array.Find(inputs, input => input.StartsWith("--", StringComparison.Ordinal) && !File.Exists(input))
            is string stray
        )
        {
            throw new ArgumentException(
                $"Unknown command or argument {Files.Quote(stray)}. See 'kinetic study --help'."
            );
        }

        bool isModels = inputs.Length == 0;
        RefuseOptions(
            "the model study, which has no FILE",
            isModels ? ["--cell", "--times", .. ArrayArguments.Names] : []
        );
        double?[]? times = Timeline.Parse(_times(), inputs.Length);
        (Subject Subject, double? Time)[] read = [.. inputs.Select(Read)];
        Subject[] subjects = isModels ? Experiments.Models() : [.. read.Select(each => each.Subject)];
        Timeline? timeline = Timeline.Of(inputs, times ?? [.. read.Select(each => each.Time)]);
        Directory.CreateDirectory(_output());
        Outcome[] outcomes = RunTrials([
            .. subjects.SelectMany(subject => isModels ? Experiments.OnModel(subject) : Experiments.OnData(subject)),
        ]);

        List<(string Name, byte[] Bytes)> files = [.. StudyPage.Files(subjects, outcomes, isModels, timeline)];
        files.ForEach(file =>
            Files.RefuseToReplace(Path.Combine(_output(), file.Name), [.. inputs, _array.Grid.AxesFile()])
        );
        files.ForEach(file => Files.Write(Path.Combine(_output(), file.Name), file.Bytes));
        Say($"Ran {outcomes.Length} cases. Open {Path.Combine(_output(), StudyPage.Name)}.");
        return Tool.Success;
    }

    private Outcome[] RunTrials(Trial[] trials)
    {
        Outcome[] outcomes = new Outcome[trials.Length];
        int threads = _workers.CountFor(trials.Length, trials.MaxBy(trial => trial.Subject.Grid.Count)!.Subject.Grid);
        Action<int> NewWorker()
        {
            Bench bench = new(Host.Cancellation);
            return i => outcomes[i] = bench.Run(trials[i]);
        }

        _workers.Run("Studying", trials.Length, threads, NewWorker, logSeconds: 10);
        return outcomes;
    }

    private (Subject Subject, double? Time) Read(string path, int number)
    {
        using ArrayFile file = _array.Open(path);
        VelocityGrid grid = _array.GridOf(file);
        double[] f = new double[grid.Count];
        file.ReadCell(_cell(), f);
        _array.Summarise(file);
        string key = _inputs().Length == 1 ? "data" : $"data-{number + 1}";
        Subject subject = Experiments.Data(Path.GetFileName(path), key, file.Description, grid, f)
            ?? throw Files.Refuse(path, $"cell {_cell()} has no positive density, so there is nothing to study.");
        return (subject, _inputs().Length > 1 ? Timeline.TimeIn(file, _cell()) : null);
    }
}
