using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Compresses one cell. What it returns lasts until the next call.</summary>
internal delegate (CompressedCell Cell, double Error, double MomentError) CellCompressor(
    int cell,
    ReadOnlySpan<double> f
);

/// <summary>A way to compress each cell alone, into a <see cref="CompressedCell"/>.</summary>
/// <param name="Description">For people.</param>
/// <param name="NewCompressor">Sets it up for a thread.</param>
internal sealed record CellMethod(string Description, Func<VelocityGrid, CellCompressor> NewCompressor)
{
    /// <summary>Whether f itself takes no more bytes than a compressed cell. If so, the copy then holds it.</summary>
    public static bool CopyIsShorter(ReadOnlySpan<double> f, CompressedCell cell, CompressedCell copy)
    {
        long length = CellRecord.LengthOf(cell);
        bool Fits(ReadOnlySpan<double> values)
        {
            copy.SetNodes(values);
            return CellRecord.LengthOf(copy) <= length;
        }

        // A stretch about the peak usually settles it, at a small part of the cost.
        int stretch = (int)Math.Min(f.Length, 2 * length);
        int start = Math.Clamp(TensorPrimitives.IndexOfMax(f) - (stretch / 2), 0, f.Length - stretch);
        return Fits(f.Slice(start, stretch)) && Fits(f);
    }

    public TileWork NewWorker(VelocityGrid grid, RecordWriter writer)
    {
        CellCompressor compress = NewCompressor(grid);
        return (record, tile) =>
        {
            (CompressedCell cell, double error, double momentError) = compress(record, tile[0]);
            writer.Add(record, cell, error, momentError);
        };
    }
}
