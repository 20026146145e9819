using System.Runtime.InteropServices;
using Kinetic.IO;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Whole snapshots to files. kinetic.h describes each function.</summary>
internal static unsafe class WriterExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_create")]
    public static int Create(nint grid, int order, Request* request, int tile, int threads, nint* writer) =>
        Handles.Create(writer, () =>
            new Writer(
                Handles.Get<VelocityGrid>(grid),
                new SnapshotWriter(order, Request.Read(request)) { Tile = tile == 0 ? null : tile, Threads = threads }
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_save")]
    public static int Save(nint writer, byte* path, double* f, nuint fLength, int* lengths, byte* letters) =>
        Run(() =>
        {
            Writer own = Handles.Get<Writer>(writer);
            string axes = TextOf(letters);
            ArrayLayout layout = new([.. SpanOf(lengths, (nuint)axes.Length)], axes);
            Require(f, fLength, nameof(f));
            if (fLength != (ulong)layout.CellCount * (ulong)layout.NodeCount)
            {
                throw new ArgumentException($"The shape {layout} does not have the {fLength} values of f.");
            }

            using SoleUse use = own.Begin(out CancellationToken cancellation);
            own.Snapshots.Write(TextOf(path), own.Grid, layout, ReaderOf(f, layout), cancellation);
        });

    /// <summary>Gathers cells from an array whose last dimension is fastest.</summary>
    private static CellReader ReaderOf(double* array, ArrayLayout layout)
    {
        long[] lengths = layout.Lengths;
        long[] steps = [.. lengths.Select((_, i) => lengths[(i + 1)..].Aggregate(1L, (step, length) => step * length))];
        long[] along =
        [
            .. "xyz".Select(letter =>
                steps.ElementAtOrDefault(layout.Letters.IndexOf(letter, StringComparison.Ordinal))
            ),
        ];
        int[] ofCells = [.. Enumerable.Range(0, lengths.Length).Where(layout.CountsCells).Reverse()];
        (int nx, int ny, int nz) = layout.NodeCounts;
        return (cell, f) =>
        {
            double* first = array;
            foreach (int dimension in ofCells)
            {
                (cell, int index) = Math.DivRem(cell, (int)lengths[dimension]);
                first += index * steps[dimension];
            }

            for (int row = 0; row < ny * nz; row++)
            {
                double* start = first + (row % ny * along[1]) + (row / ny * along[2]);
                for (int x = 0; x < nx; x++)
                {
                    f[(row * nx) + x] = start[x * along[0]];
                }
            }
        };
    }

    private sealed class Writer(VelocityGrid grid, SnapshotWriter snapshots) : Cancellable
    {
        public VelocityGrid Grid => grid;

        public SnapshotWriter Snapshots => snapshots;
    }
}
