using System.Numerics.Tensors;
using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The body's tensor as it was last rounded.</summary>
/// <param name="Step">Its step, as a file holds it.</param>
/// <param name="Length">About its bytes.</param>
internal readonly record struct Rounded(double Step, double Length);

/// <summary>Decomposes a tile's members once, and then gives the body their tensor at any step.</summary>
internal sealed class TensorSteps(TileWorkspace workspace, TileBody body, TileMembers members, Lapack lapack)
{
    // A factor with a smaller share of the bytes leaves a wavelet nothing to gain.
    private const double LeastFactorShare = 0.15;

    // Below so many bytes, a wavelet has saved next to nothing.
    private const int LeastWaveletLength = 64;

    // The gain may come only with a second mode, so a loss within this factor does not stop the trials.
    private const double BearableLoss = 1.2;

    // A step that is finer by this factor sees what the decomposition cut off, and may suit other bases.
    private const double FarFiner = 2.5;

    private readonly Decomposition _exact = new(workspace, lapack);
    private double _cut;
    private double _suitedStep;

    /// <summary>False if a factorisation fails.</summary>
    /// <param name="cut">The relative error that may be cut off.</param>
    public bool TryDecompose(double cut)
    {
        (_cut, _suitedStep) = (cut, 0);
        members.CopyRoots(workspace.Work.Span);
        return _exact.TryFind(body.Box.Shape, body.Members, cut);
    }

    /// <summary>Rounds the tensor, and readies its members, with no patches. Null if the step is too fine for doubles.</summary>
    /// <param name="step">The step.</param>
    /// <param name="isExact">Whether the coder's own odds decide each rounding. An estimate is several times faster.</param>
    public Rounded? Round(double step, bool isExact = false)
    {
        if (!(step > members.LeastStep))
        {
            return null;
        }

        step = Levels.Storable(step);
        if (step < _suitedStep / FarFiner)
        {
            if (!TryDecompose(_cut * step / _suitedStep))
            {
                return null;
            }

            body.Quantised.Quantise(_exact, step, isExact: false);
            ChooseBases(step);
        }

        body.Step = step;
        body.Quantised.Quantise(_exact, step, isExact);
        body.ExpandSpace();
        body.ErrorPatches.Clear();
        body.TailPatches.Clear();
        return new Rounded(step, body.Quantised.Length);
    }

    /// <summary>
    /// From a tensor that is rounded at a step, takes modes into the wavelet's basis, the dearest factor first, and keeps
    /// the best of those bases. Returns whether it tried any, after which the tensor must be rounded again.
    /// </summary>
    public bool ChooseBases(double step)
    {
        QuantisedTensor tensor = body.Quantised;
        (int best, double leastCost) = (0, tensor.Cost);
        int wavelets = 0;
        _suitedStep = step;
        while (tensor.Cost < BearableLoss * leastCost && tensor.Length >= LeastWaveletLength)
        {
            int dearest = TensorPrimitives.IndexOfMax<int>(tensor.FactorLengths);
            if (tensor.FactorLengths[dearest] <= LeastFactorShare * tensor.Length)
            {
                break;
            }

            wavelets |= 1 << dearest;
            _exact.Use(wavelets);
            tensor.Quantise(_exact, step, isExact: false);
            (best, leastCost) = tensor.Cost < leastCost ? (wavelets, tensor.Cost) : (best, leastCost);
        }

        if (wavelets != best)
        {
            _exact.Use(best);
        }

        return wavelets != 0;
    }
}
