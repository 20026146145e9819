using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>A tensor with its members patched and corrected.</summary>
/// <param name="Tensor">The tensor.</param>
/// <param name="Missed">How many members it cannot bring within their bounds.</param>
/// <param name="Aim">The typical share of its tolerance that a member's patch had to reach.</param>
internal readonly record struct Fitted(Rounded Tensor, int Missed, double Aim);

/// <summary>
/// Finds the bases and the step for which a tile's tensor, patches and corrections take about the fewest bytes, and
/// leaves each member within its bound. Each stage leaves the body at what it returns.
/// </summary>
internal sealed class TileSearch(
    TileWorkspace workspace,
    TileBody body,
    TileMembers members,
    ICorrector corrector,
    Lapack lapack
)
{
    // The decomposition keeps far more than a truncation would, since the quantiser drops what is not worth its bits.
    private const double CutShare = 0.1;
    private const double FastCutShare = 0.4;

    // A first step of so many tolerances gives about the tolerance as its error.
    private const double FirstStep = 3;

    // The typical member's error over its tolerance, near which the shortest tiles are found.
    private const double TypicalShare = 0.9;

    // Patches aim at this share of the tolerance, which leaves room for a correction that is slight.
    private const double FirstAim = 0.997;

    // Patches that had to aim below this share of that are dearer than a finer step.
    private const double LoweredAim = 0.98;

    // Steps are tried on a sample of members, with about so many values in all.
    private const int SampledValues = 1 << 18;
    private const int FewestSampled = 16;
    private const int MostSampled = 128;
    private const int Probes = 4;

    // The first and the largest factor from one step that is tried to the next.
    private const double Stride = 1.12;
    private const double MostStride = 2;

    // Patches are for the peak. Beyond this, they would buy their bytes with the tails' accuracy.
    private const double MostCoarsening = 3.3;

    private readonly TensorSteps _steps = new(workspace, body, members, lapack);
    private readonly MemberFit _fit = new(workspace, body, members, corrector);
    private Request _request;

    /// <summary>Each member's errors, or null if the tile misses its bound.</summary>
    public EncodingResult?[] Results { get; } = new EncodingResult?[workspace.Cells];

    private int Count => body.Members.Count;

    private int Sampled => Math.Clamp(SampledValues / body.Box.Shape.Count, FewestSampled, MostSampled);

    /// <summary>Codes the members that have been loaded. Null if a factorisation fails.</summary>
    /// <param name="bound">An L2 bound.</param>
    /// <param name="aloneLength">About the bytes of a member that is coded alone.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    public Fitted? Start(ErrorBound bound, double aloneLength, CancellationToken cancellation)
    {
        _request = new Request(bound.IsFast, aloneLength, cancellation);
        _fit.Begin(bound, mostNodes: (int)Math.Min(aloneLength, body.Box.Shape.Count));
        if (
            !_steps.TryDecompose((bound.IsFast ? FastCutShare : CutShare) * members.Tolerance)
            || Tune(FirstStep * members.Tolerance * members.StepUnit) is not Rounded plain
            || (_steps.ChooseBases(plain.Step) ? Tune(plain.Step) : plain) is not Rounded tuned
            || (bound.IsFast ? tuned : Round(Walk(tuned), isFinal: true)) is not Rounded best
        )
        {
            return null;
        }

        // Where the whole sample misses, so will nearly all, and a finer step is the only use of this one.
        if (Count > FewestSampled && MissesEvery(Count / Probes, FirstAim))
        {
            return new Fitted(best, Count, FirstAim);
        }

        Fitted fitted = FitAll(best, FirstAim);
        bool needsRoom = !bound.IsFast && fitted.Aim < LoweredAim * FirstAim && best.Step < Stride * tuned.Step;
        return needsRoom && Round(best.Step * fitted.Aim / FirstAim, isFinal: true) is Rounded finer
            ? FitAll(finer, fitted.Aim)
            : fitted;
    }

    /// <summary>Goes to finer steps until one fits more members. Null, spoiling the body, once the tensor outgrows a length.</summary>
    public Fitted? Refine(Fitted from, double mostLength)
    {
        // A lone cell has often only just missed, so its first strides are short.
        Rounded? tensor = from.Tensor;
        for (int tries = Count == 1 ? 0 : 2; ; tries++)
        {
            tensor = Round(StepBracket.Below(tensor.Value.Step, StridesPerOctave(tries)), isFinal: true);
            if (!(tensor?.Length <= mostLength))
            {
                return null;
            }

            if (FitsOneMore(from.Missed))
            {
                return Count == 1 ? new Fitted(tensor.Value, 0, 1) : FitAll(tensor.Value, aim: 1);
            }
        }
    }

    /// <summary>Goes back to an earlier step.</summary>
    public Fitted? Restore(Fitted earlier) =>
        Round(earlier.Tensor.Step, isFinal: true) is Rounded tensor ? FitAll(tensor, earlier.Aim) : null;

    private static int StridesPerOctave(int tries) =>
        tries switch
        {
            < 2 => 6,
            < 6 => 2,
            _ => 1,
        };

    private Rounded? Round(double step, bool isFinal = false)
    {
        _request.Cancellation.ThrowIfCancellationRequested();
        return _steps.Round(step, isExact: isFinal && !_request.IsFast);
    }

    /// <summary>The tensor at which the typical member is about as far off as suits it.</summary>
    private Rounded? Tune(double step)
    {
        (double aim, double near) =
            Count == 1 ? (FirstAim, 0.03) : (TypicalShare * FirstAim, _request.IsFast ? 0.05 : 0.1);
        StepBracket bracket = new();
        Rounded? last = null;
        for (step = Math.Max(step, 2 * members.LeastStep); Round(step) is Rounded tensor; )
        {
            last = tensor;
            double excess = TypicalError() / aim;
            step = bracket.After(tensor.Step, excess);
            if (Math.Abs(excess - 1) < near || !bracket.IsOpen)
            {
                break;
            }
        }

        return last;
    }

    /// <summary>The geometric mean of some members' errors with no patch, over their tolerances.</summary>
    private double TypicalError()
    {
        double sum = 0;
        int sampled = 0;
        for (int member = 0; member < Count; member += (3 * Count / Sampled) | 1, sampled++)
        {
            sum += Math.Log(Math.Max(_fit.PlainError(member), 0.01));
        }

        return double.IsNaN(sum) ? double.MaxValue : Math.Exp(sum / sampled);
    }

    /// <summary>Strides on from a tensor for as long as the tile shrinks, and returns the best step.</summary>
    private double Walk(Rounded first)
    {
        (double best, double least) = (first.Step, LengthWith(first));
        foreach (double direction in (ReadOnlySpan<double>)[Stride, 1 / Stride])
        {
            // The best may be far off, as where corrections of a high order outweigh the tensor.
            double stride = direction;
            while (best * stride <= MostCoarsening * first.Step && Round(best * stride) is Rounded tensor)
            {
                double length = LengthWith(tensor);
                if (length >= least)
                {
                    break;
                }

                (best, least) = (tensor.Step, length);
                stride = Math.Clamp(stride * direction, 1 / MostStride, MostStride);
            }

            if (best != first.Step)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>About the tile's bytes, less a constant: half the step takes a bit off each coefficient of a correction.</summary>
    private double LengthWith(Rounded tensor)
    {
        int sampled = 0;
        double alone = 0;
        for (int member = 0; member < Count; member += (Count / Sampled) | 1, sampled++)
        {
            _request.Cancellation.ThrowIfCancellationRequested();
            alone += _fit.TryPatch(member, FirstAim) ? 0 : _request.AloneLength;
        }

        RangeEncoder counter = RangeEncoder.Counting();
        body.WritePatches(ref counter);

        // Few terms of a product's correction are not 0.
        double corrections = body.IsProduct ? 0 : Count * corrector.Terms * Math.Log2(tensor.Step) / 8;
        return tensor.Length + ((counter.Length + alone) * Count / sampled) + corrections;
    }

    /// <summary>Patches and corrects every member.</summary>
    private Fitted FitAll(Rounded tensor, double aim)
    {
        body.ErrorPatches.Clear();
        body.TailPatches.Clear();
        int missed = 0;
        double sum = 0;
        for (int member = 0; member < Count; member++)
        {
            _request.Cancellation.ThrowIfCancellationRequested();
            (Results[member], double reached) = _fit.Fit(member, aim);
            missed += Results[member] is null ? 1 : 0;
            sum += reached;
        }

        return new Fitted(tensor, missed, sum / Count);
    }

    private bool MissesEvery(int stride, double aim)
    {
        Array.Clear(Results);
        for (int member = stride / 2; member < Count; member += stride)
        {
            if (_fit.Fit(member, aim).Result is not null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether one of a few members that were missed is within its bound now.</summary>
    private bool FitsOneMore(int missed)
    {
        int stride = 1 + ((missed - 1) / Probes);
        for (int member = 0, seen = 0; member < Count; member++)
        {
            if (
                Results[member] is null
                && seen++ % stride == 0
                && _fit.Fit(member, firstAim: 1).Result is EncodingResult result
            )
            {
                Results[member] = result;
                return true;
            }
        }

        return false;
    }

    private readonly record struct Request(bool IsFast, double AloneLength, CancellationToken Cancellation);
}
