using System.CommandLine;
using System.CommandLine.Help;

namespace Kinetic.Cli;

/// <summary>What a command may know of the process around it.</summary>
internal sealed record Host(
    TextWriter Output,
    TextWriter Error,
    Func<string, string?> Variable,
    bool IsTerminal,
    CancellationToken Cancellation
);

/// <summary>The <c>kinetic</c> command: its verbs, and the exit code of each way to end.</summary>
internal static class Tool
{
    public const int Success = 0;
    public const int SomeCellFailed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Run(string[] args, Host host)
    {
        Command root = new("kinetic", "Moment closure and moment-exact compression of velocity distributions.")
        {
            new HelpOption(),
            new VersionOption(),
            new SampleCommand(host),
            new MomentsCommand(host),
            new CloseCommand(host),
            new CompressCommand(host),
            new ExpandCommand(host),
            new InfoCommand(host),
            new PlotCommand(host),
            new StudyCommand(host),
        };

        try
        {
            ParseResult parsed = root.Parse(
                args,
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
            );
            if (parsed.Errors.Count > 0)
            {
                string verb = parsed.CommandResult.Command == root ? "" : $" {parsed.CommandResult.Command.Name}";
                string cause = parsed.UnmatchedTokens is [string stray, ..]
                    ? $"Unknown command or argument {Files.Quote(stray)}."
                    : parsed.Errors[0].Message;
                throw new ArgumentException($"{cause} See 'kinetic{verb} --help'.");
            }

            int code = parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = host.Output,
                    Error = host.Error,
                    EnableDefaultExceptionHandler = false,
                }
            );
            host.Output.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            host.Error.WriteLine("kinetic: interrupted. No output was changed.");
            return Interrupted;
        }
        catch (Exception failure)
            when (failure
                    is ArgumentException
                        or InvalidDataException
                        or IOException
                        or UnauthorizedAccessException
                        or OutOfMemoryException
                        or DllNotFoundException
                        or NotSupportedException
                        or ArithmeticException
            )
        {
            host.Error.WriteLine($"kinetic: {Files.Printable(failure.Message)}");
            return BadInput;
        }
    }
}
