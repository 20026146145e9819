using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>One number for each of the views that a <see cref="Mixer"/> has of a decision.</summary>
[InlineArray(Mixer.Views)]
internal struct PerView
{
    private int _first;
}

/// <summary>
/// Logistic mixing: several contexts each keep odds for a decision, and their logits are added with weights that are
/// learnt as it goes. It is all in integers, so every machine agrees.
/// </summary>
/// <param name="contexts">How many each view may have.</param>
/// <param name="questions">The kinds of decision, each with odds and weights of its own.</param>
internal sealed class Mixer(int contexts, int questions)
{
    public const int Views = 5;

    private const int One = 1 << 16;
    private const int MostLogit = (14 << 8) - 1;
    private const int LearningShift = 15;

    private readonly Odds[] _odds = new Odds[Views * contexts * questions];
    private readonly int[] _weights = new int[Views * questions];
    private PerView _places;

    public void Reset()
    {
        Array.Clear(_odds);
        _weights.AsSpan().Fill(One / 4);
    }

    /// <summary>Sets a view's context, for the decisions that follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void See(int view, int context) => _places[view] = ((view * contexts) + context) * questions;

    /// <summary>The logarithm of the odds of "no", in 256ths of a bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Logit(int question) => Mix(question, out _);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Decide<T>(ref T coder, int question, bool answer)
        where T : struct, ICoder, allows ref struct
    {
        int chance = ChanceOf(Mix(question, out PerView logits));
        answer = coder.Decide(chance, answer);
        int miss = (answer ? 0 : One) - chance;
        Span<int> weights = _weights.AsSpan(Views * question, Views);
        for (int view = 0; view < Views; view++)
        {
            weights[view] += ((miss * logits[view]) + (1 << (LearningShift - 1))) >> LearningShift;
            _odds[_places[view] + question].Count(answer);
        }

        return answer;
    }

    // The inverse of Coders.Log, so that one view alone gives back about its own odds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ChanceOf(int logit)
    {
        int size = Math.Abs(logit);
        int lesser = (One << 8) / (((256 + (size & 255)) << (size >> 8)) + 256);
        return logit < 0 ? lesser : One - lesser;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Mix(int question, out PerView logits)
    {
        logits = default;
        ReadOnlySpan<int> weights = _weights.AsSpan(Views * question, Views);
        long sum = 0;
        for (int view = 0; view < Views; view++)
        {
            logits[view] = _odds[_places[view] + question].Logit;
            sum += (long)weights[view] * logits[view];
        }

        return (int)Math.Clamp(sum >> 16, -MostLogit, MostLogit);
    }
}
