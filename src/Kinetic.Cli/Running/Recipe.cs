using System.Numerics.Tensors;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;

namespace Kinetic.Cli.Running;

/// <summary>Where a thread's records and reports go.</summary>
internal sealed record Destination(
    FileIndex Index,
    RecordWriter Writer,
    Action<CellReport> OnReport,
    CancellationToken Cancellation
);

/// <summary>A way to compress.</summary>
/// <param name="Plan">Gives the cells of an input on a grid, and lays out their file.</param>
/// <param name="NewWorker">Sets it up for a thread.</param>
/// <param name="IsCoded">Whether it writes the format that other programs open.</param>
internal sealed record Recipe(
    Func<ArrayFile, VelocityGrid, (CellSupply Cells, FileIndex Index)> Plan,
    Func<CellSupply, Destination, TileWork> NewWorker,
    bool IsCoded
)
{
    public static Recipe Coded(SnapshotWriter settings)
    {
        (CellSupply, FileIndex) Plan(ArrayFile input, VelocityGrid grid)
        {
            CellSupply cells = CellSupply.Of(grid, input);
            return (cells, settings.IndexOf(cells, input));
        }

        TileWork NewWorker(CellSupply cells, Destination to)
        {
            void Store(int record, ReadOnlySpan<byte> bytes, ReadOnlySpan<EncodingResult> results)
            {
                to.Writer.Add(record, bytes, results);
                foreach ((int i, int cell) in to.Index.Tiling.CellsOf(record).Index())
                {
                    to.OnReport(Methods.Report(cell, results[i]));
                }
            }

            return settings.NewWorker(cells, to.Index, Store, to.Cancellation);
        }

        return new(Plan, NewWorker, IsCoded: true);
    }

    /// <param name="settings">For people.</param>
    /// <param name="newMethod">Makes a <see cref="CompressedCell"/>.</param>
    /// <param name="isForSize">
    /// Whether only a tolerance was asked for, so that a smaller lossless cell is better.
    /// </param>
    public static Recipe Named(string settings, Func<VelocityGrid, Method> newMethod, bool isForSize)
    {
        (CellSupply, FileIndex) Plan(ArrayFile input, VelocityGrid grid) =>
            (
                CellSupply.Of(grid, input.ReadCell),
                new FileIndex(grid, input.Layout, settings, FileIndex.Plain) { CellIds = [.. input.CellIds] }
            );

        TileWork NewWorker(CellSupply cells, Destination to)
        {
            Method method = newMethod(cells.Grid);
            CompressedCell cell = new(cells.Grid);
            CompressedCell? copy = isForSize ? new(cells.Grid) : null;
            return (index, tile) =>
            {
                ReadOnlySpan<double> f = tile[0];
                CellReport report = method(index, f, cell);
                bool isCopied =
                    copy is not null
                    && report.Status == CellReport.Converged
                    && CopyIsShorter(f, CellRecord.LengthOf(cell), copy);
                report = isCopied ? Methods.Report(index, copy!, copy!.Copy(f)) : report;
                to.Writer.Add(
                    index,
                    isCopied ? copy! : cell,
                    (double)report[Methods.Error]!,
                    (double)report[Methods.MomentError]!
                );
                to.OnReport(report);
            };
        }

        return new(Plan, NewWorker, IsCoded: false);
    }

    // A stretch about the peak usually settles it, at a small part of the cost.
    private static bool CopyIsShorter(ReadOnlySpan<double> f, long length, CompressedCell copy)
    {
        bool Fits(ReadOnlySpan<double> values)
        {
            copy.SetNodes(values);
            return CellRecord.LengthOf(copy) <= length;
        }

        int stretch = (int)Math.Min(f.Length, 2 * length);
        int start = Math.Clamp(TensorPrimitives.IndexOfMax(f) - (stretch / 2), 0, f.Length - stretch);
        return Fits(f.Slice(start, stretch)) && Fits(f);
    }
}
