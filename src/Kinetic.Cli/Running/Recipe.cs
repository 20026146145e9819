using System.Numerics.Tensors;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;

namespace Kinetic.Cli.Running;

/// <summary>Compresses f into a file, and reports on it.</summary>
internal delegate CellReport Storer(int index, ReadOnlySpan<double> f, CompressedFileWriter writer);

/// <summary>
/// A way to compress: its account of itself, the format version that it writes, and how to set it up for a thread.
/// </summary>
internal sealed record Recipe(string Settings, int Version, Func<VelocityGrid, Storer> NewStorer)
{
    public static Recipe Coded(string settings, int order, ErrorBound bound) => new(settings, FileIndex.Coded, grid =>
        {
            CellEncoder encoder = new(grid, order);
            byte[] bytes = GC.AllocateUninitializedArray<byte>(encoder.MaxLength);
            return (index, f, writer) =>
            {
                EncodingResult result = encoder.Encode(f, bound, bytes);
                writer.WriteRecord(index, bytes.AsSpan(0, result.Length), result.Error, result.MomentError);
                return Methods.Report(index, result);
            };
        });

    /// <param name="settings">For people.</param>
    /// <param name="newMethod">Makes a <see cref="CompressedCell"/>.</param>
    /// <param name="isForSize">
    /// Whether only a tolerance was asked for, so that a smaller lossless cell is better.
    /// </param>
    public static Recipe Named(string settings, Func<VelocityGrid, Method> newMethod, bool isForSize) =>
        new(settings, FileIndex.Plain, grid =>
        {
            Method method = newMethod(grid);
            CompressedCell cell = new(grid);
            CompressedCell? copy = isForSize ? new(grid) : null;
            return (index, f, writer) =>
            {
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
                return report;
            };
        });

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
