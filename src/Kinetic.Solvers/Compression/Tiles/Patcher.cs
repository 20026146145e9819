using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>What a member's patches are to do.</summary>
/// <param name="Error">The relative error to reach.</param>
/// <param name="Tail">The level above which few nodes may be 0.</param>
/// <param name="Floor">The level of the nodes that are to stay faint, or 0 for none.</param>
/// <param name="Faint">What such a node may have before it is corrected.</param>
/// <param name="Most">The limit on the nodes of a patch.</param>
internal readonly record struct PatchGoal(double Error, double Tail, double Floor, double Faint, int Most);

/// <summary>Finds the fewest nodes whose patches bring a member within its error, give it back its tail and keep its floor.</summary>
internal sealed class Patcher(TileBody body)
{
    // Squared errors are sorted into bins by their leading bits: four to an octave, from far below the allowance to above it.
    private const int BinShift = 50;
    private const int Bins = 192;
    private const int BinsBelow = 128;

    // Over the least error that is patched. Most errors are then nearest to one size.
    private const double SizeOverLeast = 1.25;

    /// <summary>Patches g toward its original, and returns its error before that. Null, leaving no patch, if it takes too many nodes.</summary>
    public double? Patch(int member, Span<double> g, ReadOnlySpan<double> f, in PatchGoal goal)
    {
        Forget(member);
        (double error, double lost) = BoxFields.Compare(g, f, goal.Tail);
        if (!(error <= goal.Error))
        {
            if (!double.IsFinite(error) || !TryLower(member, g, f, error, goal.Error, goal.Most))
            {
                return null;
            }

            lost = BoxFields.Compare(g, f, goal.Tail).Lost;
        }

        if ((lost > L2Promise.MostLost || goal.Floor > 0) && !TryMendTail(member, g, f, goal))
        {
            Forget(member);
            return null;
        }

        return error;
    }

    public void Forget(int member)
    {
        body.ErrorPatches.Begin(member, 0);
        body.TailPatches.Begin(member, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinOf(double square, long first) =>
        (int)Math.Min((BitConverter.DoubleToInt64Bits(square) >> BinShift) - first, Bins - 1);

    private static double FloorOf(int bin, long first) => BitConverter.Int64BitsToDouble((first + bin) << BinShift);

    /// <summary>The highest bin whose errors and those above would pay off an excess, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int LeastBin(ReadOnlySpan<double> g, ReadOnlySpan<double> f, double excess, long first, int most)
    {
        Span<double> sums = stackalloc double[Bins];
        Span<int> counts = stackalloc int[Bins];

        // Errors below this would take more than the most nodes.
        double floor = Math.Max(FloorOf(0, first), excess / most / 64);
        for (int i = -1; BoxFields.TryFindMiss(g, f, floor, ref i); )
        {
            double square = (f[i] - g[i]) * (f[i] - g[i]);
            sums[BinOf(square, first)] += square;
            counts[BinOf(square, first)]++;
        }

        for (int bin = Bins - 1, count = 0; bin >= 0 && count <= most; bin--)
        {
            excess -= sums[bin];
            count += counts[bin];
            if (excess + (count * FloorOf(bin, first) * SizeOverLeast * SizeOverLeast / 12) <= 0)
            {
                return bin;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLower(int member, Span<double> g, ReadOnlySpan<double> f, double error, double aim, int most)
    {
        double total = ShortVector.Dot(f, f);
        double excess = ((error * error) - (aim * aim)) * total;
        long first = (BitConverter.DoubleToInt64Bits(aim * aim * total) >> BinShift) - BinsBelow;
        int least = LeastBin(g, f, excess, first, most);
        if (least < 0)
        {
            return false;
        }

        int exponent = (int)
            Math.Round(Patches.StepsPerOctave * Math.Log2(SizeOverLeast * Math.Sqrt(FloorOf(least, first))));
        double size = Patches.SizeOf(exponent);

        // With the size known, so is each node's gain. Whole bins are taken from the top, and then part of one.
        Span<double> gains = stackalloc double[Bins];
        double floor = Math.Max(size * size / 3, FloorOf(0, first));
        for (int i = -1; BoxFields.TryFindMiss(g, f, floor, ref i); )
        {
            double miss = f[i] - g[i];
            gains[BinOf(miss * miss, first)] += GainOf(miss, size);
        }

        for (least = Bins - 1; least > 0 && gains[least] < excess; least--)
        {
            excess -= gains[least];
        }

        body.ErrorPatches.Begin(member, exponent);
        floor = Math.Max(floor, FloorOf(least, first));
        for (int i = -1; BoxFields.TryFindMiss(g, f, floor, ref i); )
        {
            double miss = f[i] - g[i];
            if (BinOf(miss * miss, first) > least || excess > 0)
            {
                excess -= BinOf(miss * miss, first) > least ? 0 : GainOf(miss, size);
                body.ErrorPatches.Add(member, i, (long)Math.Round(miss / size));
            }
        }

        if (excess > 0 || body.ErrorPatches.CountOf(member) > most)
        {
            Forget(member);
            return false;
        }

        body.ErrorPatches.Apply(member, g, body.IsSigned);
        return true;
    }

    private static double GainOf(double miss, double size)
    {
        double rest = miss - (size * Math.Round(miss / size));
        return (miss * miss) - (rest * rest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMendTail(int member, Span<double> g, ReadOnlySpan<double> f, in PatchGoal goal)
    {
        (double tail, double floor, double faint) = (
            goal.Tail,
            goal.Floor > 0 ? goal.Floor / L2Promise.Margin : double.NegativeInfinity,
            goal.Faint
        );
        (int above, int lifts, int drops, double highest) = (0, 0, 0, 0);
        for (int i = 0; i < g.Length; i++)
        {
            above += f[i] > tail ? 1 : 0;
            lifts += f[i] > tail && g[i] == 0 ? 1 : 0;
            (drops, highest) = f[i] <= floor && g[i] > faint ? (drops + 1, Math.Max(highest, g[i])) : (drops, highest);
        }

        lifts = Math.Max(0, lifts - (int)(L2Promise.Margin * L2Promise.MostLost * above));
        if (lifts + drops == 0 || lifts + drops > goal.Most)
        {
            return lifts + drops == 0;
        }

        // No node in the tail is nearer to 0 than to one size. With none to lift, one size takes any node to 0, where it stops.
        double wanted =
            lifts > 0 ? 2 * tail
            : body.IsSigned ? highest / 16
            : 2 * highest;
        int exponent = (int)Math.Floor(Patches.StepsPerOctave * Math.Log2(wanted));
        double size = Patches.SizeOf(exponent);
        body.TailPatches.Begin(member, exponent);
        for (int i = 0; i < g.Length; i++)
        {
            if (f[i] > tail && g[i] == 0 && lifts-- > 0)
            {
                body.TailPatches.Add(member, i, Math.Max(1, (long)Math.Round(f[i] / size)));
            }
            else if (f[i] <= floor && g[i] > faint)
            {
                body.TailPatches.Add(member, i, -1 - (long)(g[i] / size));
            }
        }

        body.TailPatches.Apply(member, g, body.IsSigned);
        return true;
    }
}
