using System.Runtime.InteropServices;
using System.Text;
using Kinetic.Cli;
using Kinetic.Native;
using Microsoft.Win32.SafeHandles;

// The process is the command's own, so MKL's symbols disturb nobody.
Lapack.MayFindMkl = true;

using CancellationTokenSource interrupt = new();
using PosixSignalRegistration onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using PosixSignalRegistration onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// Past ulimit -f, a write to standard output then fails with an error, and does not end the process.
const PosixSignal FileTooLarge = (PosixSignal)25;
using PosixSignalRegistration? onLimit = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);

// The tool flushes it. Disposing would try again after a failure that has been reported.
TextWriter output = OpenOutput();
return Tool.Run(
    args,
    new Host(output, Console.Error, Environment.GetEnvironmentVariable, !Console.IsErrorRedirected, interrupt.Token)
);

// A Windows console has a code page of its own, which only Console.Out knows. On a Unix terminal the console's stream
// starts with keypad codes; mpirun gives each rank a terminal, so they would end up in its JSON.
static TextWriter OpenOutput()
{
    if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
    {
        return Console.Out;
    }

    Stream stream = Console.IsOutputRedirected
        ? Console.OpenStandardOutput()
        : new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
    return new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { NewLine = "\n" };
}

// The first signal stops after the current cells, which lets unfinished outputs be removed. A second one ends the
// process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
