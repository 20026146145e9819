using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>Cells that are boxes of one array.</summary>
/// <remarks>
/// Where the file interleaves them, a batch is read at a time, so that it is not passed over for each cell.
/// </remarks>
internal sealed class DenseSource(Variable variable, ArrayLayout layout, string description, Container? owner = null)
    : ArraySource
{
    private const int BatchValues = 1 << 22;
    private readonly long[] _cellShape = layout.CellShape;
    private readonly bool _isBatched =
        2 * layout.NodeCount <= BatchValues && variable.Array.Interleaves(layout.CountsCells);
    private readonly Lock _loading = new();

    // Two, since threads straddle the border between them. The newer comes first.
    private readonly Batch[] _batches = [new(), new()];

    public override ArrayLayout Layout => layout;

    public override string Description => $"{description}, {variable.Array.Type}{Packing}";

    public override Packing Packing => variable.Packing;

    public override void Read(int cell, int stride, Span<double> f)
    {
        if (!_isBatched)
        {
            Read(Piece.Around(cell, _cellShape, 1), stride, f);
            return;
        }

        Piece cells = Piece.Around(cell, _cellShape, BatchValues / f.Length);
        using Lock.Scope one = _loading.EnterScope();
        if (Array.Find(_batches, held => held.First == cells.First) is not Batch batch)
        {
            Array.Reverse(_batches);
            batch = _batches[0];
            batch.First = -1;
            batch.Values =
                batch.Values.Length < cells.Length * f.Length ? new double[cells.Length * f.Length] : batch.Values;
            Read(cells, stride, batch.Values);
            batch.First = cells.First;
        }

        batch.Values.AsSpan((int)(cell - cells.First) * f.Length, f.Length).CopyTo(f);
    }

    public override void Dispose()
    {
        owner?.Dispose();
        base.Dispose();
    }

    private void Read(Piece cells, int stride, Span<double> values)
    {
        ArrayLayout thinned = layout.Thinned(stride);
        Run[] runs = layout.Merge(
            cells.Runs.Select(run => run with { To = run.To * thinned.NodeCount }),
            axis => new Run(0, thinned.CountAlong(axis), stride, thinned.StepAlong(axis))
        );
        variable.Array.Read(runs, values);
    }

    private sealed class Batch
    {
        public long First { get; set; } = -1;

        public double[] Values { get; set; } = [];
    }
}
