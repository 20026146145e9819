using System.Text;
using Kinetic.Cli;

// The first Ctrl-C stops after the current cells, which lets unfinished outputs be removed. A second one ends the process.
using CancellationTokenSource interrupt = new();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
};

using StreamWriter output = new(Console.OpenStandardOutput(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
return Tool.Run(args, new Host(output, Console.Error, Environment.GetEnvironmentVariable, !Console.IsErrorRedirected, interrupt.Token));
