using System.Numerics.Tensors;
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

    private readonly VelocityGrid _grid;
    private readonly Approximation _cell;
    private readonly MomentFit _fit;
    private readonly StepSearch _search;
    private readonly TileRoom _room;
    private readonly TileBody _body;
    private readonly TileMembers _members;
    private readonly TileSearch _tensorSearch;
    private readonly IntegerModel _model = new();
    private readonly Seal _seal;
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
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Memory(grid, arrays: 4);
        _grid = grid;
        _fit = new MomentFit(grid, Guard.KeptOrder(order), lapack ??= Lapack.Default);
        _room = new TileRoom(grid, maxCells: 1);
        AlignedBuffer original = _room.NewBuffer();
        _cell = new Approximation(grid, original, _room.Work);
        _body = new TileBody(_room);
        _members = new TileMembers(_room, _body, original);
        _tensorSearch = new TileSearch(_room, _body, _members, new LoneCorrection(_fit, _body), lapack);
        _search = new StepSearch(_cell, _fit);
        _seal = new Seal(grid);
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
    public EncodingResult Encode(ReadOnlySpan<double> f, ErrorBound bound, Span<byte> destination)
    {
        Guard.Field(f, _grid);
        return Encode(f, Box.Whole(_grid), bound, destination, CancellationToken.None);
    }

    /// <summary>Encodes a cell that is zero outside a window, from its values there.</summary>
    internal EncodingResult Encode(
        ReadOnlySpan<double> f,
        Box window,
        ErrorBound bound,
        Span<byte> destination,
        CancellationToken cancellation
    )
    {
        using SoleUse use = new(ref _users);
        _fit.Cancellation = cancellation;
        _best = new EncodingResult { Length = MaxLength + 1 };
        if (Box.Around(f, window) is Box box)
        {
            _fit.Tolerance = MomentKeeper.Exact * (bound.MomentTolerance / ErrorBound.ExactMoments);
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
        _seal.Close(record);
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
        double smallest = bound.Floor is double floor
            ? Math.Min(range.Peak, BoxFields.LeastAbove(_cell.Original, floor))
            : range.Peak;
        if (range.Peak < Limits.Huge && smallest > Limits.Tiny * Math.Max(1, range.Peak))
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
        if (bound.Floor is double floor)
        {
            _cell.IsSigned = range.Least < 0;
            Offer(_search.AtEveryNode(bound.Tolerance, floor / unit));
            return;
        }

        // Negative values that are mere noise are removed if the request allows it.
        _cell.IsSigned = range.IsSigned || (range.Least < 0 && !CanLoseNegatives());
        TryForms(bound, peak);
        if (_best.Length > MaxLength && range.Least < 0 && !_cell.IsSigned)
        {
            _cell.IsSigned = true;
            TryForms(bound, peak);
        }
    }

    /// <summary>Whether the positive values alone can take the moments. At a high order, even faint noise may carry some.</summary>
    private bool CanLoseNegatives()
    {
        TensorPrimitives.Max(_cell.Original, 0, _cell.Values);
        return _fit.IsNear(_cell.Values);
    }

    private void TryForms(ErrorBound bound, double peak)
    {
        if (_room.Holds(_cell.Box.Shape, cells: 1))
        {
            TryTensor(bound, peak);
        }

        TryNodes(Form.Root, bound.Tolerance, peak);
        if (_cell.IsSigned)
        {
            TryNodes(Form.Linear, bound.Tolerance, peak);
        }
    }

    private void TryTensor(ErrorBound bound, double peak)
    {
        _members.Adopt(_cell.Box, _cell.IsSigned, _cell.Levels.Exponent, peak * _cell.Levels.Unit);
        double lossless = sizeof(double) * (double)_cell.Box.Shape.Count;
        if (
            _tensorSearch.TryStart(bound, lossless, _fit.Cancellation)
            && (_tensorSearch.Unserved == 0 || _tensorSearch.TryRefine(lossless))
        )
        {
            RangeEncoder coder = NewCoder();
            coder.Below(CellDecoder.FormCodes, (int)Form.Tensor);
            _body.Write(ref coder);
            _fit.Correction.Write(ref coder, _model, isUsed: true);
            Keep(coder.Finish(), _tensorSearch.Results[0]!.Value);
        }
    }

    private void TryNodes(Form form, double tolerance, double peak)
    {
        _search.Begin(form, tolerance, peak);
        if (MayBeShorter())
        {
            Offer(_search.WithinL2(form, tolerance, peak));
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
        return new RangeEncoder(_trial.AsSpan(0, Math.Min(_best.Length, MaxLength) - Seal.Length));
    }

    private void Keep(int length, EncodingResult result)
    {
        if (length < 0)
        {
            return;
        }

        _best = result with { Length = length + Seal.Length };
        (_shortest, _trial) = (_trial, _shortest);
    }
}
