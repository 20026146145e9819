using System.CommandLine;

namespace Kinetic.Cli;

/// <summary>A command whose options are fields, declared and read in one place.</summary>
internal abstract class Verb : Command
{
    private ParseResult? _parsed;

    protected Verb(Host host, string name, string description)
        : base(name, description)
    {
        Host = host;
        SetAction(parsed =>
        {
            _parsed = parsed;
            try
            {
                return Run();
            }
            catch (OutOfMemoryException failure) when (failure is not InsufficientMemoryException && Nodes > 0)
            {
                throw Workers.Shortage(Nodes, failure);
            }
        });
    }

    /// <summary>The nodes of a cell, once they are known, to say how much memory the job needs.</summary>
    public long Nodes { get; set; }

    protected Host Host { get; }

    /// <summary>Declares an option, and returns how to read it once the command runs.</summary>
    public Func<T?> Option<T>(string name, string description, bool required = false, string? alias = null)
    {
        Option<T> option = new(name, alias is null ? [] : [alias]) { Description = description, Required = required };
        Add(option);
        return () => _parsed!.GetValue(option);
    }

    public Func<string> Required(string name, string description, string? alias = null) =>
        Option<string>(name, description, required: true, alias)!;

    protected Func<string> Operand(string name, string description, bool required = true)
    {
        Argument<string> argument = new(name)
        {
            Description = description,
            Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
        };
        Add(argument);
        return () => _parsed!.GetValue(argument) ?? "";
    }

    protected Func<string[]> Operands(string name, string description)
    {
        Argument<string[]> argument = new(name) { Description = description, Arity = ArgumentArity.ZeroOrMore };
        Add(argument);
        return () => _parsed!.GetValue(argument) ?? [];
    }

    /// <summary>An option that would be ignored is a mistake that the user wants to hear of.</summary>
    public void RefuseOptions(string context, params string[] names)
    {
        if (
            Options.FirstOrDefault(option =>
                names.Contains(option.Name) && _parsed!.GetResult(option) is { Implicit: false }
            )
            is Option stray
        )
        {
            throw new ArgumentException($"{stray.Name} does not apply to {context}.");
        }
    }

    protected void Say(FormattableString line) => Host.Output.WriteLine(FormattableString.Invariant(line));

    protected abstract int Run();
}
