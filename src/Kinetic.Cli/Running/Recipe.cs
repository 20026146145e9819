using System.Numerics.Tensors;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Tiles;

namespace Kinetic.Cli.Running;

/// <summary>Compresses the cells of one record into a file, and reports on each.</summary>
internal delegate CellReport[] Storer(
    int record,
    Tile tile,
    CompressedFileWriter writer,
    CancellationToken cancellation
);

/// <summary>A way to compress.</summary>
/// <param name="IndexOf">Lays out the file for an input, its grid, and the most nodes in a window.</param>
/// <param name="NewStorer">Sets it up for a thread, from that index and that number.</param>
/// <param name="TakesWindows">Whether a cell may be given only where it is not zero.</param>
internal sealed record Recipe(
    Func<ArrayFile, VelocityGrid, int, FileIndex> IndexOf,
    Func<FileIndex, int, Storer> NewStorer,
    bool TakesWindows
)
{
    public static Recipe Coded(SnapshotWriter settings)
    {
        Storer NewStorer(FileIndex index, int nodes)
        {
            CodedStorer storer = settings.NewStorer(index, nodes);
            return (record, tile, writer, cancellation) =>
            {
                EncodingResult[] results = [.. storer.Store(record, tile, writer, cancellation)];
                return [.. index.Tiling.CellsOf(record).Zip(results, Methods.Report)];
            };
        }

        return new(
            (input, grid, nodes) => settings.IndexOf(grid, input.Layout, input.Lattice, nodes),
            NewStorer,
            TakesWindows: true
        );
    }

    /// <param name="settings">For people.</param>
    /// <param name="newMethod">Makes a <see cref="CompressedCell"/>.</param>
    /// <param name="isForSize">
    /// Whether only a tolerance was asked for, so that a smaller lossless cell is better.
    /// </param>
    public static Recipe Named(string settings, Func<VelocityGrid, Method> newMethod, bool isForSize)
    {
        Storer NewStorer(FileIndex file, int nodes)
        {
            VelocityGrid grid = file.Grid;
            Method method = newMethod(grid);
            CompressedCell cell = new(grid);
            CompressedCell? copy = isForSize ? new(grid) : null;
            return (index, tile, writer, _) =>
            {
                ReadOnlySpan<double> f = tile[0];
                CellReport report = method(index, f, cell);
                bool isCopied =
                    copy is not null
                    && report.Status == CellReport.Converged
                    && CopyIsShorter(f, CellRecord.LengthOf(cell), copy);
                report = isCopied ? Methods.Report(index, copy!, copy!.Copy(f)) : report;
                writer.WriteCell(
                    index,
                    isCopied ? copy! : cell,
                    (double)report[Methods.Error]!,
                    (double)report[Methods.MomentError]!
                );
                return [report];
            };
        }

        return new(
            (input, grid, _) => new FileIndex(grid, input.Layout, settings, FileIndex.Plain),
            NewStorer,
            TakesWindows: false
        );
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
