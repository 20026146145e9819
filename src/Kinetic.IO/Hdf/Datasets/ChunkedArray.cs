using System.Buffers;
using Kinetic.IO.Hdf.Filters;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>A dataset that is stored in filtered boxes.</summary>
internal sealed class ChunkedArray(Dataset dataset, ChunkIndex index) : StoredArray(dataset.Shape, dataset.Number)
{
    private readonly Pipeline _filters = new(dataset);
    private readonly long[] _strides = StridesOf(index.Shape, dataset.Number.Size);
    private readonly double _fill = dataset.Gap;

    public override bool HasGaps => index.HasGaps;

    public override void Read(Run[] runs, Span<double> values) => Read([.. runs], new long[runs.Length], 0, values);

    public override bool Interleaves(Func<int, bool> isChosen) =>
        index.Shape.Where((length, i) => length > 1 && Shape[i] > 1 && isChosen(i)).Any();

    /// <summary>Cuts the runs from some dimension on at the chunks' borders, and reads each chunk's part.</summary>
    private void Read(Run[] runs, long[] place, int dimension, Span<double> values)
    {
        if (dimension == runs.Length)
        {
            ReadChunk(runs, place, values);
            return;
        }

        Run whole = runs[dimension];
        long length = index.Shape[dimension];
        for (int done = 0; done < whole.Count; done += runs[dimension].Count)
        {
            (place[dimension], long start) = Math.DivRem(whole.Start + (done * whole.Step), length);
            int count = (int)Math.Min(whole.Count - done, ((length - 1 - start) / whole.Step) + 1);
            runs[dimension] = whole with { Start = start, Count = count };
            Read(runs, place, dimension + 1, values[(done * whole.To)..]);
        }

        runs[dimension] = whole;
    }

    private void ReadChunk(Run[] runs, long[] place, Span<double> values)
    {
        if (index.Find(place) is not Chunk chunk)
        {
            Fill(runs, _fill, values);
            return;
        }

        bool overhangs = place.Where((number, i) => (number + 1) * index.Shape[i] > Shape[i]).Any();
        byte[] bytes = _filters.Read(
            overhangs && !index.FiltersEdges ? chunk with { SkippedFilters = -1 } : chunk,
            index.Bytes
        );
        long first = runs.Select((run, i) => run.Start * _strides[i]).Sum();
        Loop.Copy(
            bytes.AsSpan((int)first),
            Type,
            runs.Select((run, i) => new Loop(run.Count, run.Step * _strides[i], run.To)),
            values
        );
        ArrayPool<byte>.Shared.Return(bytes);
    }
}
