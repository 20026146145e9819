using System.Numerics.Tensors;
using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// Finds the bases and the step for which a tile's tensor, patches and corrections take about the fewest bytes, and
/// leaves each member within its bound.
/// </summary>
internal sealed class TileSearch(TileRoom room, TileBody body, TileMembers members, ICorrector corrector, Lapack lapack)
{
    // The decomposition keeps far more than a truncation would, since the quantiser drops what is not worth its bits.
    private const double CutShare = 0.1;

    // The typical member's error over the tolerance, near which the shortest tiles are found.
    private const double TypicalShare = 0.9;

    // A factor with a smaller share of the bytes leaves a wavelet nothing to gain.
    private const double LeastFactorShare = 0.15;

    // Below so many bytes, a wavelet has saved next to nothing.
    private const int LeastWaveletLength = 64;

    // Steps are tried on a sample of about so many members.
    private const int Sampled = 128;
    private const int Probes = 4;

    // The first and the largest factor from one step that is tried to the next.
    private const double Stride = 1.12;
    private const double MostStride = 2;

    // Patches serve the peak. Beyond this, they would buy their bytes with the tails' accuracy.
    private const double MostCoarsening = 3.3;

    private readonly Decomposition _exact = new(room, lapack);
    private readonly MemberFit _fit = new(room, body, members, corrector);
    private double _cut;
    private double _decomposedStep;
    private double _aloneLength;
    private CancellationToken _cancellation;

    /// <summary>Each member's errors, or null if the tile does not serve it.</summary>
    public EncodingResult?[] Results { get; } = new EncodingResult?[room.Cells];

    public int Unserved { get; private set; }

    private int Count => body.Members.Count;

    /// <summary>Codes the members that have been loaded. False if a factorisation fails.</summary>
    /// <param name="bound">An L2 bound.</param>
    /// <param name="aloneLength">About the bytes of a member that is coded alone.</param>
    /// <param name="cancellation">Is looked at between passes over a cell.</param>
    public bool TryStart(ErrorBound bound, double aloneLength, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        _aloneLength = aloneLength;
        _fit.Begin(bound, mostNodes: (int)Math.Min(aloneLength, body.Box.Shape.Count));
        if (!TryDecompose(CutShare * bound.Tolerance))
        {
            return false;
        }

        _decomposedStep = 0;
        double step = Tune(3 * bound.Tolerance * members.StepUnit);
        step = ChooseBases(step) ? Tune(step) : step;
        _decomposedStep = step;
        Walk();
        double aim = ServeAll();

        // Where corrections add much to the errors, a finer step makes room for them more cheaply than new patches do.
        if (aim < 0.98 * _fit.Aim && body.Step < Stride * step && TryQuantise(body.Step * aim / _fit.Aim))
        {
            _fit.Aim = aim;
            ServeAll();
        }

        return true;
    }

    /// <summary>Goes to finer steps until one serves more members. False once the tensor outgrows some length.</summary>
    public bool TryRefine(double mostLength)
    {
        _fit.Aim = _fit.Limit;

        // A lone cell has often only just missed, so its first strides are short.
        for (
            int tries = Count == 1 ? 0 : 2;
            TryQuantise(StepBracket.Below(body.Step, StridesPerOctave(tries)));
            tries++
        )
        {
            if (body.Quantised.Length > mostLength)
            {
                return false;
            }

            if (ServesMore())
            {
                if (Count > 1)
                {
                    ServeAll();
                }

                return true;
            }
        }

        return false;
    }

    private static int StridesPerOctave(int tries) =>
        tries switch
        {
            < 2 => 6,
            < 6 => 2,
            _ => 1,
        };

    private bool TryDecompose(double cut)
    {
        _cut = cut;
        members.CopyRoots(room.Work.Span);
        return _exact.TryFind(body.Box.Shape, body.Members, cut);
    }

    /// <summary>Rounds the tensor at a step, and readies its members. False if the step is too fine for doubles.</summary>
    private bool TryQuantise(double step)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (!(step > members.LeastStep))
        {
            return false;
        }

        body.Step = Levels.Storable(step);

        // A far finer step sees what the decomposition cut off, and may suit other bases.
        if (step < _decomposedStep / 2.5)
        {
            double cut = _cut * step / _decomposedStep;
            _decomposedStep = step;
            if (!TryDecompose(cut))
            {
                return false;
            }

            body.Quantised.Quantise(_exact, body.Step);
            ChooseBases(body.Step);
        }

        body.Quantised.Quantise(_exact, body.Step);
        body.ExpandSpace();
        body.ErrorPatches.Clear();
        body.TailPatches.Clear();
        return true;
    }

    /// <summary>Returns a step at which the typical member is about as far off as suits it, and leaves the tensor at it.</summary>
    private double Tune(double step)
    {
        (double aim, double near) = Count == 1 ? (_fit.Aim, 0.03) : (TypicalShare * _fit.Aim, 0.1);
        StepBracket bracket = new();
        for (step = Math.Max(step, 2 * members.LeastStep); TryQuantise(step); )
        {
            double excess = TypicalError() / aim;
            step = bracket.After(body.Step, excess);
            if (Math.Abs(excess - 1) < near || !bracket.IsOpen)
            {
                break;
            }
        }

        return body.Step;
    }

    private double TypicalError()
    {
        double sum = 0;
        int sampled = 0;
        for (int member = 0; member < Count; member += (4 * Count / Sampled) | 1, sampled++)
        {
            sum += Math.Log(Math.Max(_fit.PlainError(member), 0.01 * _fit.Aim));
        }

        return double.IsNaN(sum) ? double.MaxValue : Math.Exp(sum / sampled);
    }

    /// <summary>
    /// Takes modes into the wavelet's basis, the dearest factor first, and keeps the best of those tensors. The gain may
    /// come only with the second mode, so a small loss does not stop it. Returns whether any mode is taken.
    /// </summary>
    private bool ChooseBases(double step)
    {
        QuantisedTensor tensor = body.Quantised;
        (int best, double leastCost) = (0, tensor.Cost);
        int wavelets = 0;
        while (tensor.Cost < 1.2 * leastCost && tensor.Length >= LeastWaveletLength)
        {
            int dearest = TensorPrimitives.IndexOfMax<int>(tensor.FactorLengths);
            if (tensor.FactorLengths[dearest] <= LeastFactorShare * tensor.Length)
            {
                break;
            }

            _cancellation.ThrowIfCancellationRequested();
            wavelets |= 1 << dearest;
            _exact.Use(wavelets);
            tensor.Quantise(_exact, step);
            (best, leastCost) = tensor.Cost < leastCost ? (wavelets, tensor.Cost) : (best, leastCost);
        }

        if (wavelets != best)
        {
            _exact.Use(best);
        }

        return wavelets != 0;
    }

    /// <summary>From the step that the tensor has, strides on for as long as the tile shrinks. Leaves it at the best.</summary>
    private void Walk()
    {
        (double first, double best, double least) = (body.Step, body.Step, Length());
        foreach (double direction in (ReadOnlySpan<double>)[Stride, 1 / Stride])
        {
            // The best may be far off, as where corrections of a high order outweigh the tensor.
            for (double stride = direction; best * stride <= MostCoarsening * first && TryQuantise(best * stride); )
            {
                double length = Length();
                if (length >= least)
                {
                    break;
                }

                (best, least) = (body.Step, length);
                stride = Math.Clamp(stride * direction, 1 / MostStride, MostStride);
            }

            if (best != first)
            {
                break;
            }
        }

        if (body.Step != best)
        {
            TryQuantise(best);
        }
    }

    /// <summary>About the tile's bytes, less a constant: half the step takes a bit off each coefficient of a correction.</summary>
    private double Length()
    {
        int sampled = 0;
        double alone = 0;
        for (int member = 0; member < Count; member += (Count / Sampled) | 1, sampled++)
        {
            _cancellation.ThrowIfCancellationRequested();
            alone += _fit.TryPatch(member) ? 0 : _aloneLength;
        }

        RangeEncoder counter = RangeEncoder.Counting();
        body.WritePatches(ref counter);

        // Few terms of a product's correction are not 0.
        double corrections = body.IsProduct ? 0 : Count * corrector.Terms * Math.Log2(body.Step) / 8;
        return body.Quantised.Length + ((counter.Length + alone) * Count / sampled) + corrections;
    }

    /// <summary>Patches and corrects every member. Returns the typical error that a patch had to reach.</summary>
    private double ServeAll()
    {
        body.ErrorPatches.Clear();
        body.TailPatches.Clear();
        Unserved = 0;
        double sum = 0;
        for (int member = 0; member < Count; member++)
        {
            _cancellation.ThrowIfCancellationRequested();
            Results[member] = _fit.Serve(member, out double aim);
            Unserved += Results[member] is null ? 1 : 0;
            sum += aim;
        }

        return sum / Count;
    }

    /// <summary>Whether one of a few members that were unserved is served now.</summary>
    private bool ServesMore()
    {
        int stride = 1 + ((Unserved - 1) / Probes);
        for (int member = 0, seen = 0; member < Count; member++)
        {
            if (Results[member] is null && seen++ % stride == 0 && _fit.Serve(member, out _) is EncodingResult result)
            {
                Results[member] = result;
                Unserved--;
                return true;
            }
        }

        return false;
    }
}
