using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Turns a distribution into as few bytes as it can: the smallest of a quantised tensor, quantised nodes and
/// lossless. The bound is met as measured, the moments are kept, and non-negative data stays so.
/// It does not allocate. Use one per thread.
/// </summary>
/// <remarks><see cref="CellDecoder"/> reads the bytes, in this and every later release.</remarks>
public sealed class CellEncoder
{
    // A node form is first tried on this share of the planes, where a cell has many.
    private const int ProbedShare = 12;

    // A tensor with under a byte for so many nodes is short.
    private const int FewBytes = 16;

    private readonly VelocityGrid _grid;
    private readonly Preparation? _preparation;
    private readonly Approximation _cell;
    private readonly MomentFit _fit;
    private readonly StepSearch _search;
    private readonly TileWorkspace _workspace;
    private readonly TileBody _body;
    private readonly TileMembers _members;
    private readonly TileSearch _tensorSearch;
    private readonly IntegerModel _model = new();
    private readonly RecordChecksum _checksum;
    private byte[] _shortest;
    private byte[] _trial;
    private EncodingResult _best;
    private int _users;

    /// <summary>
    /// Sets up for a grid and an order. It reserves room for any cell, but touches only what each one needs.
    /// </summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10; or <see cref="Moments.Conserved"/>.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public CellEncoder(VelocityGrid grid, int order, Lapack? lapack = null)
        : this(grid, order, lapack ?? Lapack.Default, isPrepared: false) { }

    /// <summary>With <paramref name="isPrepared"/>, for a caller that has a <see cref="Preparation"/> of its own.</summary>
    internal CellEncoder(VelocityGrid grid, int order, Lapack lapack, bool isPrepared)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Memory(grid, arrays: 4);
        _preparation = isPrepared ? null : new Preparation(grid, Guard.KeptOrder(order), cells: 1, grid.Count, lapack);
        _grid = grid;
        _fit = new MomentFit(grid, Guard.KeptOrder(order), lapack);
        _workspace = new TileWorkspace(grid, maxCells: 1);
        AlignedBuffer original = _workspace.NewBuffer();
        _cell = new Approximation(grid, original, _workspace.Work);
        _body = new TileBody(_workspace);
        _members = new TileMembers(_workspace, _body, original);
        _tensorSearch = new TileSearch(_workspace, _body, _members, new LoneCorrection(_fit, _body), lapack);
        _search = new StepSearch(_cell, _fit);
        _checksum = new RecordChecksum(grid);
        MaxLength = (8 * grid.Count) + (grid.Count / 1024) + 32;
        _shortest = GC.AllocateUninitializedArray<byte>(MaxLength);
        _trial = GC.AllocateUninitializedArray<byte>(MaxLength);
    }

    /// <summary>Room for this many bytes is enough for any cell: a little over 8 for each node.</summary>
    public int MaxLength { get; }

    /// <summary>Encodes one cell.</summary>
    /// <param name="f">A value for each node.</param>
    /// <param name="bound">How near the decoded cell must be.</param>
    /// <param name="destination">Receives the bytes at its start.</param>
    /// <exception cref="ArgumentException">
    /// A value is not finite, f has the wrong length, or the bytes do not fit.
    /// </exception>
    /// <exception cref="InvalidOperationException">Another thread is using this encoder.</exception>
    public EncodingResult Encode(ReadOnlySpan<double> f, ErrorBound bound, Span<byte> destination) =>
        Encode(f, bound, destination, CancellationToken.None);

    internal EncodingResult Encode(
        ReadOnlySpan<double> f,
        ErrorBound bound,
        Span<byte> destination,
        CancellationToken cancellation
    )
    {
        Guard.Field(f, _grid);
        using SoleUse use = new(ref _users);
        Tile original = new(f, Box.Whole(_grid), new Shape(1));
        Tile cell = _preparation!.Prepare(original, bound, cancellation);
        EncodingResult result = EncodePrepared(
            cell[0],
            cell.Window,
            bound with
            {
                Tolerance = cell.Tolerances[0],
            },
            destination,
            cancellation
        );
        _preparation.Finish(original, destination[..result.Length], new Span<EncodingResult>(ref result));
        return result;
    }

    /// <summary>Encodes a cell that is zero outside a window, from its values there, and to its own tolerance.</summary>
    internal EncodingResult EncodePrepared(
        ReadOnlySpan<double> f,
        Box window,
        ErrorBound bound,
        Span<byte> destination,
        CancellationToken cancellation
    )
    {
        _fit.Cancellation = cancellation;
        _best = new EncodingResult { Length = MaxLength + 1 };
        if (Box.Around(f, window) is Box box)
        {
            _fit.Tolerance = MomentConstraint.Exact * (bound.MomentTolerance / ErrorBound.ExactMoments);
            Encode(f, window, box, bound);
        }
        else
        {
            RangeEncoder coder = NewCoder();
            coder.Below(CellDecoder.FormCodes, (int)Form.Empty);
            Keep(coder.Finish(), new EncodingResult { IsLossless = true });
        }

        if (_best.Length > destination.Length)
        {
            throw new ArgumentException(
                $"The cell takes {_best.Length} bytes, but there is room for {destination.Length}.",
                nameof(destination)
            );
        }

        Span<byte> record = _shortest.AsSpan(0, _best.Length);
        _checksum.Close(record);
        record.CopyTo(destination);
        return _best;
    }

    private void Encode(ReadOnlySpan<double> f, Box window, Box box, ErrorBound bound)
    {
        _cell.Load(f, window, box);
        FieldRange range = Fields.Survey(_cell.Original);
        if (!range.IsFinite)
        {
            Guard.Finite(f, window.Within(_grid));
        }

        // Near the ends of the doubles, only a copy keeps the moments or the smallest values.
        double smallest = bound.IsPointwise
            ? Math.Min(range.Peak, BoxFields.LeastAbove(_cell.Original, bound.Floor))
            : range.Peak;
        if (
            bound.Tolerance >= Limits.LeastTolerance
            && range.Peak < Limits.Huge
            && smallest > Limits.Tiny * Math.Max(1, range.Peak)
        )
        {
            _cell.Normalise(Math.ILogB(range.Peak));
            _fit.Read(_cell.Original, box, isSigned: range.Least < 0);
            TryLossy(bound, range);
            _cell.Load(f, window, box);
        }

        _cell.ChooseExact(isModelled: true);
        if (MayBeShorter())
        {
            Write(null);
        }

        if (_best.Length > MaxLength)
        {
            _cell.Load(f, window, box);
            _cell.ChooseExact(isModelled: false);
            Write(null);
        }
    }

    private void TryLossy(ErrorBound bound, FieldRange range)
    {
        double unit = _cell.Levels.Unit;
        double peak = range.Peak / unit;
        double floor = bound.Floor / unit;
        _cell.IsSigned = range.Least < 0;
        if (bound.IsPointwise)
        {
            Offer(_search.AtEveryNode(bound.Tolerance, floor));
            return;
        }

        if (_workspace.Holds(_cell.Box.Shape, cells: 1))
        {
            TryTensor(bound, peak);
        }

        // Nodes seldom beat a tensor, except in a small or noisy cell.
        if (bound.IsFast && _best.Length < _cell.Box.Shape.Count / FewBytes)
        {
            return;
        }

        TryNodes(Form.Root, bound.Tolerance, peak, floor);
        if (_cell.IsSigned)
        {
            TryNodes(Form.Linear, bound.Tolerance, peak, floor);
        }
    }

    private void TryTensor(ErrorBound bound, double peak)
    {
        _members.Adopt(_cell.Box, _cell.IsSigned, _cell.Levels.Exponent, peak * _cell.Levels.Unit, bound.Tolerance);
        double lossless = sizeof(double) * (double)_cell.Box.Shape.Count;
        if (
            _tensorSearch.Start(bound, lossless, _fit.Cancellation) is Fitted first
            && (first.Missed == 0 || _tensorSearch.Refine(first, lossless) is not null)
        )
        {
            RangeEncoder coder = NewCoder();
            coder.Below(CellDecoder.FormCodes, (int)Form.Tensor);
            _body.Write(ref coder);
            _fit.Correction.Write(ref coder, _model, isUsed: true);
            Keep(coder.Finish(), _tensorSearch.Results[0]!.Value);
        }
    }

    private void TryNodes(Form form, double tolerance, double peak, double floor)
    {
        _search.Begin(form, tolerance, peak, floor);
        if (MayBeShorter())
        {
            Offer(_search.WithinL2(form, tolerance, peak, floor));
        }
    }

    /// <summary>
    /// False if a few planes about the middle of the gas, at the chosen levels, already outgrow the best record.
    /// </summary>
    private bool MayBeShorter()
    {
        int planes = _cell.Box.Shape.Z / ProbedShare;
        if (planes < 2 || _best.Length > MaxLength)
        {
            return true;
        }

        RangeEncoder coder = NewCoder();
        _cell.WriteNodes(
            ref coder,
            Math.Clamp(_fit.Correction.MiddlePlane - (planes / 2), 0, _cell.Box.Shape.Z - planes),
            planes
        );
        return !coder.IsFull;
    }

    private void Offer(Measured? measured)
    {
        if (measured is not null)
        {
            Write(measured);
        }
    }

    /// <summary>
    /// Writes the chosen levels, which are lossless if nothing was measured, and keeps the record if it is the
    /// shortest.
    /// </summary>
    private void Write(Measured? measured)
    {
        RangeEncoder coder = NewCoder();
        _cell.Write(ref coder);
        _fit.Correction.Write(ref coder, _model, isUsed: measured is not null);
        Keep(
            coder.Finish(),
            new EncodingResult
            {
                Error = measured?.Error ?? 0,
                MomentError = measured?.MomentError ?? 0,
                IsLossless = measured is null,
                Summary = new(null, _cell.Box.Shape.Count + (measured is null ? 0 : _fit.Correction.TermCount)),
            }
        );
    }

    // A record as long as the best replaces it, so that lossless wins a tie.
    private RangeEncoder NewCoder()
    {
        _fit.Cancellation.ThrowIfCancellationRequested();
        return new RangeEncoder(_trial.AsSpan(0, Math.Min(_best.Length, MaxLength) - RecordChecksum.Length));
    }

    private void Keep(int length, EncodingResult result)
    {
        if (length < 0)
        {
            return;
        }

        _best = result with { Length = length + RecordChecksum.Length };
        (_shortest, _trial) = (_trial, _shortest);
    }
}
