using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>One of the paper's methods, as <c>--method</c> names it.</summary>
/// <param name="Settings">For people.</param>
/// <param name="NewMethod">Sets it up for a thread.</param>
/// <param name="IsForSize">Whether only a tolerance was asked for, so that a smaller lossless cell is better.</param>
internal sealed record NamedMethod(string Settings, Func<VelocityGrid, Method> NewMethod, bool IsForSize)
{
    public CellMethod ReportingTo(Action<CellReport> onReport) => new(Settings, grid => NewCompressor(grid, onReport));

    private CellCompressor NewCompressor(VelocityGrid grid, Action<CellReport> onReport)
    {
        Method method = NewMethod(grid);
        CompressedCell cell = new(grid);
        CompressedCell? copy = IsForSize ? new(grid) : null;
        return (index, f) =>
        {
            CellReport report = method(index, f, cell);
            CompressedCell kept = cell;
            if (copy is not null && report.Status == CellReport.Converged && CellMethod.CopyIsShorter(f, cell, copy))
            {
                report = Methods.Report(index, copy, copy.Copy(f));
                kept = copy;
            }

            onReport(report);
            return (kept, (double)report[Methods.Error]!, (double)report[Methods.MomentError]!);
        };
    }
}
