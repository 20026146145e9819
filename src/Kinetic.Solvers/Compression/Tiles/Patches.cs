using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// For each member of a tile, a few nodes that gain whole multiples of one size. They let the tile have a step that its
/// worst cells would not allow. See docs/file-format.md.
/// </summary>
internal sealed class Patches(TileWorkspace workspace)
{
    /// <summary>A size is 2 to the power of its exponent over this.</summary>
    public const int StepsPerOctave = 4;

    private const int Levels = 40;

    private readonly IntegerModel _model = new();
    private readonly long[] _counts = new long[workspace.Cells];
    private readonly long[] _exponents = new long[workspace.Cells];
    private readonly int[] _starts = new int[workspace.Cells];
    private readonly int[] _nodes = GC.AllocateUninitializedArray<int>(workspace.Values);
    private readonly long[] _multiples = GC.AllocateUninitializedArray<long>(workspace.Values);
    private readonly int[][] _hits = Array.ConvertAll(workspace.Lengths[..3], n => new int[n]);
    private readonly Odds[] _odds = new Odds[3 * Levels];
    private int _end;

    public static double SizeOf(long exponent) => Math.Pow(2, (double)exponent / StepsPerOctave);

    public int CountOf(int member) => (int)_counts[member];

    public void Clear()
    {
        Array.Clear(_counts);
        _end = 0;
    }

    /// <summary>Starts a member's patch, or starts that of the last member again. Members come in order.</summary>
    public void Begin(int member, int exponent)
    {
        _end -= CountOf(member);
        _starts[member] = _end;
        _counts[member] = 0;
        _exponents[member] = exponent;
    }

    /// <summary>Adds to the patch that was begun last. Its nodes come in order.</summary>
    public void Add(int member, int node, long multiple)
    {
        _nodes[_end] = node;
        _multiples[_end++] = multiple;
        _counts[member]++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(int member, Span<double> g, bool isSigned)
    {
        double size = SizeOf(_exponents[member]);
        for (int i = _starts[member]; i < _starts[member] + _counts[member]; i++)
        {
            double value = g[_nodes[i]] + (size * _multiples[i]);
            g[_nodes[i]] = isSigned ? value : Math.Max(value, 0);
        }
    }

    public void Write(ref RangeEncoder coder, Shape box, Shape members)
    {
        if (coder.Below(2, _end > 0 ? 1 : 0) == 0)
        {
            return;
        }

        Span<long> work = MemoryMarshal.Cast<double, long>(workspace.Other.Span);
        _model.WriteAfresh(ref coder, _counts, members, work);
        int patched = 0;
        for (int member = 0; member < members.Count; member++)
        {
            if (_counts[member] > 0)
            {
                work[patched++] = _exponents[member];
            }
        }

        _model.WriteAfresh(ref coder, work, new Shape(patched), work);
        _model.WriteAfresh(ref coder, _multiples, new Shape(_end), work);
        TryCodeNodes(ref coder, box, members.Count);
    }

    /// <summary>False if what is read does not fit the box.</summary>
    public bool TryRead(ref RangeDecoder coder, Shape box, Shape members)
    {
        Clear();
        if (coder.Below(2, 0) == 0)
        {
            return true;
        }

        _model.ReadAfresh(ref coder, _counts, members);
        Span<long> counts = _counts.AsSpan(0, members.Count);
        int patched = counts.Length - counts.Count(0);
        if (patched == 0 || counts.ContainsAnyExceptInRange(0, box.Count))
        {
            return false;
        }

        Span<long> exponents = MemoryMarshal.Cast<double, long>(workspace.Other.Span);
        _model.ReadAfresh(ref coder, exponents, new Shape(patched));
        for (int member = 0, next = 0; member < counts.Length; _end += CountOf(member++))
        {
            _starts[member] = _end;
            _exponents[member] = counts[member] > 0 ? exponents[next++] : 0;
        }

        _model.ReadAfresh(ref coder, _multiples, new Shape(_end));
        return TryCodeNodes(ref coder, box, members.Count);
    }

    // Patches fall where earlier ones did. So a node's odds follow from how many nodes are still to come, and from the
    // share of the earlier ones that had its index along each axis.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCodeNodes<T>(ref T coder, Shape box, int members)
        where T : struct, ICoder, allows ref struct
    {
        Array.Clear(_odds);
        Array.ForEach(_hits, hits => Array.Clear(hits));
        int seen = 0;
        for (int member = 0; member < members; member++)
        {
            int next = _starts[member];
            int end = next + CountOf(member);
            for (int row = 0; row < box.Y * box.Z && next < end; row++)
            {
                (int z, int y) = Math.DivRem(row, box.Y);
                int ofRow = LogOf(CountOf(member)) + ShareOf(1, y, box, seen) + ShareOf(2, z, box, seen);
                int first = row * box.X;
                if (!coder.Decide(ref _odds[LevelOf(ofRow)], _nodes[next] < first + box.X))
                {
                    continue;
                }

                for (int x = 0, start = next; x < box.X && next < end; x++)
                {
                    int level =
                        next == start
                            ? Levels + LevelOf(Math.Max(ofRow, 0) + ShareOf(0, x, box, seen))
                            : (2 * Levels) + LevelOf(ofRow + ShareOf(0, x, box, seen));
                    if (coder.Decide(ref _odds[level], _nodes[next] == first + x))
                    {
                        _nodes[next++] = first + x;
                        _hits[0][x]++;
                        _hits[1][y]++;
                        _hits[2][z]++;
                        seen++;
                    }
                }
            }

            if (next < end)
            {
                return false;
            }
        }

        return true;
    }

    private static int LogOf(int count) => Coders.Log(Math.Min(count, 1 << 24));

    private static int LevelOf(int logarithm) => Math.Clamp((logarithm >> 8) + Levels - 8, 0, Levels - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ShareOf(int axis, int index, Shape box, int seen) =>
        LogOf((4 * _hits[axis][index]) + 1) - LogOf((4 * seen) + box[axis]);
}
