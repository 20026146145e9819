using System.Buffers.Binary;
using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Codes a tile of several cells: it finds which of them gain by sharing a tensor, and leaves the rest alone.</summary>
internal sealed class TileSharing
{
    // So many cells are coded alone, to learn what that takes.
    private const int Probes = 3;

    // The factors by which those probes, and then more, may overstate the mean.
    private const double FirstDoubt = 1.5;
    private const double LastDoubt = 1.1;

    // A finer step adds about this share to the shared bytes, so fewer lone ones are not worth trying to fit.
    private const double FinerShare = 0.2;

    private readonly TileBody _body;
    private readonly TileMembers _members;
    private readonly TileCorrections _corrections;
    private readonly TileSearch _search;
    private readonly LoneCells _alone;
    private readonly IntegerModel _model = new();
    private readonly RecordChecksum _checksum;
    private readonly long[] _integers;
    private Draft _best;
    private Draft _trial;

    public TileSharing(TileWorkspace workspace, int order, LoneCells alone, int maxLength, Lapack lapack)
    {
        _alone = alone;
        _body = new TileBody(workspace);
        _members = new TileMembers(workspace, _body, workspace.NewBuffer());
        _corrections = new TileCorrections(workspace, _body) { Order = order };
        _search = new TileSearch(workspace, _body, _members, _corrections, lapack);
        _checksum = new RecordChecksum(workspace.Grid);
        _integers = new long[workspace.Cells];
        _best = new Draft(maxLength, workspace.Cells);
        _trial = new Draft(maxLength, workspace.Cells);
    }

    /// <summary>Returns bytes that last until the next call.</summary>
    public ReadOnlySpan<byte> Encode(
        scoped in Tile tile,
        ErrorBound bound,
        Span<EncodingResult> results,
        CancellationToken cancellation
    )
    {
        int maxLength = _best.Bytes.Length;
        _best.Length = maxLength + 1;
        if (!bound.IsPointwise && _members.TryLoad(tile))
        {
            Share(tile, bound, ProbeAlone(tile, bound.IsFast ? 1 : Probes), cancellation);
        }

        if (_best.Length > maxLength || MayBeShorterAlone(tile, bound.IsFast))
        {
            Offer(tile, members: [], cancellation);
        }

        _best.Results.AsSpan(0, results.Length).CopyTo(results);
        return _best.Bytes.AsSpan(0, _best.Length);
    }

    /// <summary>The mean bytes of a few members that are coded alone.</summary>
    private double ProbeAlone(in Tile tile, int probes)
    {
        double sum = 0;
        for (int probe = 0; probe < probes; probe++)
        {
            sum += _alone.Encode(tile, _members.Cells[((2 * probe) + 1) * _members.Cells.Length / (2 * probes)]).Length;
        }

        return sum / probes;
    }

    /// <summary>A few probes may have hit the dearer cells, so a close call takes three times as many, which include them.</summary>
    private bool MayBeShorterAlone(in Tile tile, bool isFast)
    {
        int probes = isFast ? 1 : Probes;
        double shared = (double)_best.Length / _members.Cells.Length;
        return ProbeAlone(tile, probes) < FirstDoubt * shared
            && ProbeAlone(tile, 3 * probes) < (isFast ? 1 : LastDoubt) * shared;
    }

    /// <summary>Offers the members together, at a step so fine that few are left to be coded alone.</summary>
    private void Share(in Tile tile, ErrorBound bound, double aloneLength, CancellationToken cancellation)
    {
        Fitted? best = _search.Start(bound, aloneLength, cancellation);
        while (best is Fitted fitted && fitted.Missed * aloneLength > FinerShare * fitted.Tensor.Length)
        {
            best = _search.Refine(fitted, fitted.Tensor.Length + (fitted.Missed * aloneLength));
            if (best is null)
            {
                best = _search.Restore(fitted);
                break;
            }
        }

        if (best is not null)
        {
            Offer(tile, _members.Cells, cancellation);
        }
    }

    /// <summary>Drafts the tile with some members, and keeps it if it is the shortest. It stops once it cannot be.</summary>
    private void Offer(in Tile tile, ReadOnlySpan<int> members, CancellationToken cancellation)
    {
        Span<EncodingResult> results = _trial.Results.AsSpan(0, tile.Cells.Count);
        int aloneLength = 0;
        int fitted = 0;
        for (int cell = 0; cell < results.Length; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            EncodingResult? shared = members.BinarySearch(cell) is >= 0 and int member ? _search.Results[member] : null;
            results[cell] = shared ?? _alone.Encode(tile, cell);
            fitted += shared is null ? 0 : 1;
            aloneLength += results[cell].Length;
            if (aloneLength >= _best.Length)
            {
                return;
            }
        }

        int mostLength = _best.Length - 1 - aloneLength - TileDecoder.TrailerLength;
        int codeLength =
            mostLength > 0 && (members.IsEmpty || fitted > 0)
                ? WriteCode(tile.Cells, members, _trial.Bytes.AsSpan(0, mostLength))
                : -1;
        if (codeLength < 0)
        {
            return;
        }

        _trial.Length = codeLength + aloneLength + TileDecoder.TrailerLength;
        Span<byte> record = _trial.Bytes.AsSpan(0, _trial.Length);
        for (int cell = 0, start = codeLength; cell < results.Length; start += results[cell++].Length)
        {
            _alone.BytesOf(cell)[..results[cell].Length].CopyTo(record[start..]);
        }

        BinaryPrimitives.WriteInt32LittleEndian(record[^TileDecoder.TrailerLength..], codeLength);
        _checksum.Close(record);
        foreach (ref EncodingResult result in results)
        {
            result =
                result.Length > 0
                    ? result
                    : result with
                    {
                        Length = Math.Max(1, (record.Length - aloneLength) / fitted),
                    };
        }

        (_best, _trial) = (_trial, _best);
    }

    private int WriteCode(Shape cells, ReadOnlySpan<int> members, Span<byte> destination)
    {
        RangeEncoder coder = new(destination);
        coder.Below(CellDecoder.FormCodes, (int)Form.Tile);
        TileDecoder.CodeShape(ref coder, cells);

        // Twice a cell's own length, and 1 if it is a member.
        Span<long> integers = _integers.AsSpan(0, cells.Count);
        for (int cell = 0; cell < integers.Length; cell++)
        {
            integers[cell] = (2L * _trial.Results[cell].Length) + (members.BinarySearch(cell) >= 0 ? 1 : 0);
        }

        _model.Reset();
        _model.Write(ref coder, integers, cells);
        if (!members.IsEmpty)
        {
            _body.Write(ref coder);
            _corrections.Write(ref coder);
        }

        return coder.Finish();
    }

    private sealed class Draft(int maxLength, int cells)
    {
        public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(maxLength);

        public EncodingResult[] Results { get; } = new EncodingResult[cells];

        public int Length { get; set; }
    }
}
