using System.Runtime.InteropServices;
using System.Text;
using Kinetic.Cli;

using CancellationTokenSource interrupt = new();
using PosixSignalRegistration onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using PosixSignalRegistration onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using StreamWriter output = new(Console.OpenStandardOutput(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
return Tool.Run(args, new Host(output, Console.Error, Environment.GetEnvironmentVariable, !Console.IsErrorRedirected, interrupt.Token));

// The first signal stops after the current cells, which lets unfinished outputs be removed. A second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
