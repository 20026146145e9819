using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// A view of the state that the caller keeps for a cell: a frame, and the last few solutions as (moments, multipliers),
/// newest first. A cell's moments move along a smooth curve in time. So the combination of past moments that best gives
/// the new ones, applied to the past multipliers, usually meets the tolerance with no Newton step at all.
/// </summary>
/// <remarks>
/// All zeros is a cold state. Whatever else it holds can cost time, but never changes what counts as converged.
/// </remarks>
internal readonly ref struct WarmState(Span<double> values, int count)
{
    private const int Depth = 5;
    private const int Header = 7;

    // Directions smaller than this, relative to the moments' sizes, are round-off.
    private const double Noise = 3e-15;

    private readonly Span<double> _values = values;

    public ReadOnlySpan<double> LastMultipliers => Point(0)[count..];

    /// <summary>The moments of the solution before the last, or empty.</summary>
    public ReadOnlySpan<double> MomentsBefore => Points > 1 ? Point(1)[..count] : default;

    /// <summary>After a blend is recorded, the polynomial that proves it necessary.</summary>
    public ReadOnlySpan<double> Separator => Point(Depth - 1)[count..];

    /// <summary>
    /// Whether the last solution was beyond any polynomial in doubles, so that Newton would fail from its multipliers.
    /// </summary>
    public bool WasNodal => _values[0] < 0 && Point(Depth - 1)[4] != 0;

    // The first value counts the points. It is negative if the room of the oldest holds a regularisation instead.
    private int Points => Math.Abs(_values[0]) is >= 1 and <= Depth ? (int)Math.Abs(_values[0]) : 0;

    public static int Length(int count) => Header + (Depth * 2 * count);

    /// <summary>
    /// Replaces a cell's own frame by the stored one, if there is one and it still suits. Otherwise forgets the past.
    /// </summary>
    public bool TryAdoptFrame(ref Frame frame)
    {
        if (_values.IsEmpty)
        {
            return false;
        }

        Frame stored = default;
        _values.Slice(1, 3).CopyTo(stored.Centre);
        _values.Slice(4, 3).CopyTo(stored.Scale);
        if (Points == 0 || !stored.IsNear(frame))
        {
            Forget();
            return false;
        }

        frame = stored;
        return true;
    }

    /// <summary>What the last solve gave up, if it was asked for the same λ.</summary>
    public Regularisation RegularisationAt(double lambda)
    {
        if (_values.IsEmpty || !(_values[0] < 0))
        {
            return default;
        }

        ReadOnlySpan<double> note = Point(Depth - 1);
        bool isSound = note[0] is >= 0 and <= 1 && note[1] >= 0 && note[2] >= 0 && note[3] == lambda;
        return isSound ? new Regularisation(note[0], note[1], note[2]) : default;
    }

    /// <summary>Predicts the multipliers of a problem.</summary>
    /// <returns>
    /// The part of the change in moments that the past does not explain, as an estimate of the moment error.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public double Predict(EntropyProblem problem, Span<double> multipliers)
    {
        int width = 2 * count;
        int directions = 0;
        Span<double> scratch = stackalloc double[Depth * width];
        Span<double> lengths = stackalloc double[Depth];
        Span<double> metric = stackalloc double[count];
        ReadOnlySpan<double> sizes = problem.Basis.Sizes;
        ReadOnlySpan<double> last = Point(0);
        for (int i = 0; i < metric.Length; i++)
        {
            metric[i] = 1 / sizes[i];
        }

        // The first half is what is left to explain, and the second is minus the multipliers, so one subtraction
        // updates both.
        Span<double> rest = scratch[..width];
        ShortVector.Combine(problem.Target, -1, last, rest[..count]);
        Weigh(rest, metric);
        Fields.Scale(LastMultipliers, -1, rest[count..]);
        for (int k = 1; k < Points; k++)
        {
            // Modified Gram–Schmidt on the moment halves of the differences.
            Span<double> direction = scratch.Slice((directions + 1) * width, width);
            ShortVector.Combine(Point(k - 1), -1, Point(k), direction);
            Weigh(direction, metric);
            for (int j = 0; j < directions; j++)
            {
                Span<double> earlier = scratch.Slice((j + 1) * width, width);
                ShortVector.AddScaled(-ShortVector.Dot(earlier[..count], direction) / lengths[j], earlier, direction);
            }

            lengths[directions] = ShortVector.Dot(direction[..count], direction);
            if (lengths[directions] > count * Noise * Noise)
            {
                ShortVector.AddScaled(
                    -ShortVector.Dot(direction[..count], rest) / lengths[directions++],
                    direction,
                    rest
                );
            }
        }

        Fields.Scale(rest[count..], -1, multipliers);
        return Math.Sqrt(ShortVector.Dot(rest[..count], rest) / count);
    }

    /// <summary>Adds the problem's solution, with the moments that it really has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(
        EntropyProblem problem,
        Solution solution,
        in Regularisation regularisation,
        double lambda,
        ReadOnlySpan<double> separator
    )
    {
        if (_values.IsEmpty || (solution.IsNodal && regularisation.IsNone))
        {
            Forget();
            return;
        }

        int kept = solution.IsNodal ? 0 : Math.Min(Points, regularisation.IsNone ? Depth - 1 : Depth - 2);
        _values.Slice(Header, kept * 2 * count).CopyTo(_values[(Header + (2 * count))..]);
        solution.Measured.Achieved[..count].CopyTo(Point(0));
        solution.Multipliers.CopyTo(Point(0)[count..]);
        Frame frame = problem.Basis.Frame;
        ((ReadOnlySpan<double>)frame.Centre).CopyTo(_values[1..]);
        ((ReadOnlySpan<double>)frame.Scale).CopyTo(_values[4..]);
        _values[0] = kept + 1;
        if (!regularisation.IsNone)
        {
            ReadOnlySpan<double> note =
            [
                regularisation.Blend,
                regularisation.Decades,
                regularisation.Age,
                lambda,
                solution.IsNodal ? 1 : 0,
            ];
            note.CopyTo(Point(Depth - 1));
            (regularisation.Blend > 0 ? separator : default).CopyTo(Point(Depth - 1)[count..]);
            _values[0] = -_values[0];
        }
    }

    public void Forget() => _values[..Math.Min(1, _values.Length)].Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh(Span<double> moments, ReadOnlySpan<double> metric)
    {
        for (int i = 0; i < metric.Length; i++)
        {
            moments[i] *= metric[i];
        }
    }

    private Span<double> Point(int age) => _values.Slice(Header + (age * 2 * count), 2 * count);
}
