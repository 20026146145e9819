using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Kinetic.Simd.Tails;

/// <summary>Finds the nodes to watch for a <see cref="TailRule"/>, in single precision. It takes eight values of x at a time.</summary>
internal sealed unsafe class TailScan
{
    public const int Octants = 8;

    private const int Lanes = 8;

    // p is smooth, so a grid of more registers than this is thinned along y and z, except at their ends.
    private const int FewRegisters = 200;
    private const int LongestStride = 3;

    private readonly int _order;
    private readonly Term[] _terms;
    private readonly double[][] _nodes;
    private readonly float[][] _xi;

    /// <param name="nodes">Those of each axis, increasing.</param>
    /// <param name="order">The degree of p.</param>
    /// <param name="terms">Those of δp.</param>
    public TailScan(double[][] nodes, int order, Term[] terms)
    {
        double[] x = [.. nodes[0], .. Enumerable.Repeat(nodes[0][^1], -nodes[0].Length & (Lanes - 1))];
        double registers = (double)x.Length / Lanes * nodes[1].Length * nodes[2].Length;
        int stride = (int)Math.Min(Math.Ceiling(Math.Sqrt(registers / FewRegisters)), LongestStride);
        double[] Thinned(double[] all) =>
            [.. all.Where((_, i) => i < 2 || i >= all.Length - 2 || (i - 1) % stride == 0)];

        _order = order;
        _terms = terms;
        _nodes = [x, Thinned(nodes[1]), Thinned(nodes[2])];
        _xi = Array.ConvertAll(_nodes, axis => new float[axis.Length]);
    }

    /// <summary>Finds, in each octant of ξ, the two nodes at which the rule is likeliest to fail first.</summary>
    /// <param name="p">The exponent of f₀.</param>
    /// <param name="rule">The rule.</param>
    /// <param name="heaviest">Receives the nodes where the term left out is largest, if δp grows as |ξ|^order.</param>
    /// <param name="nearest">Receives those where the least such δp would raise a new population out of nothing.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(in FramedPolynomial p, in TailRule rule, Span<TailNode> heaviest, Span<TailNode> nearest)
    {
        SetFrame(p);
        Floats* terms = stackalloc Floats[(_order + 1) * (_order + 1)];
        Span<float> coefficients = stackalloc float[_terms.Length];
        Span<Leader> leaders = stackalloc Leader[2 * Octants];
        Narrow(p, coefficients);
        leaders.Fill(new Leader(float.NegativeInfinity, 0, 0, 0));
        int yBelow = CountNegative(_xi[1]);
        int zBelow = CountNegative(_xi[2]);
        for (int x = 0; x < _xi[0].Length; x += Lanes)
        {
            Floats xi = Vector256.Create(_xi[0], x);
            Substitute(coefficients, xi, terms);
            for (int quadrant = 0; quadrant < 4; quadrant++)
            {
                Range ys = (quadrant & 1) == 0 ? ..yBelow : yBelow..;
                Range zs = (quadrant & 2) == 0 ? ..zBelow : zBelow..;
                (Best heavy, Best near) = Search(terms, xi * xi, ys, zs, rule.LogNeglected - rule.LogVolume);
                for (int lane = 0; lane < Lanes; lane++)
                {
                    int octant = (2 * quadrant) + (_xi[0][x + lane] < 0 ? 0 : 1);
                    heavy.Challenge(lane, x, ref leaders[octant]);
                    near.Challenge(lane, x, ref leaders[Octants + octant]);
                }
            }
        }

        // An octant with no node gets the grid's first, with no mass.
        for (int octant = 0; octant < Octants; octant++)
        {
            heaviest[octant] = NodeOf(leaders[octant]);
            nearest[octant] = NodeOf(leaders[Octants + octant]) with { P = float.NaN };
        }
    }

    private static int CountNegative(ReadOnlySpan<float> xi)
    {
        int count = 0;
        while (count < xi.Length && xi[count] < 0)
        {
            count++;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Horner(Floats* coefficients, int degree, Floats at)
    {
        Floats sum = coefficients[degree];
        while (--degree >= 0)
        {
            sum = Vector256.MultiplyAddEstimate(sum, at, coefficients[degree]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFrame(in FramedPolynomial p)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double centre = p.Centre[axis];
            double inverse = 1 / p.Scale[axis];
            double[] nodes = _nodes[axis];
            float[] xi = _xi[axis];
            for (int i = 0; i < xi.Length; i++)
            {
                xi[i] = (float)((nodes[i] - centre) * inverse);
            }
        }
    }

    private void Narrow(in FramedPolynomial p, Span<float> coefficients)
    {
        for (int i = 0; i < coefficients.Length; i++)
        {
            coefficients[i] = (float)p.Coefficients[_terms[i].Index];
        }
    }

    // terms[c, b]: the polynomial with x put in.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Substitute(ReadOnlySpan<float> coefficients, Floats xi, Floats* terms)
    {
        int size = _order + 1;
        Floats* powers = stackalloc Floats[size];
        powers[0] = Floats.One;
        for (int k = 1; k < size; k++)
        {
            powers[k] = powers[k - 1] * xi;
        }

        new Span<Floats>(terms, size * size).Clear();
        for (int i = 0; i < _terms.Length; i++)
        {
            terms[_terms[i].C + (size * _terms[i].B)] += powers[_terms[i].A] * coefficients[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PutInZ(Floats* terms, float z, Floats* byY)
    {
        for (int b = 0; b <= _order; b++)
        {
            byY[b] = Horner(terms + ((_order + 1) * b), _order - b, Vector256.Create(z));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private (Best Heavy, Best Near) Search(Floats* terms, Floats xSquare, Range ys, Range zs, float logRoom)
    {
        int order = _order;
        float[] etas = _xi[1];
        (int yFirst, int yCount) = ys.GetOffsetAndLength(etas.Length);
        (int zFirst, int zCount) = zs.GetOffsetAndLength(_xi[2].Length);
        Floats* byY = stackalloc Floats[order + 1];
        Floats toShare = Vector256.Create(0.5f * (order + 1));
        Floats toChange = Vector256.Create(0.5f * order);
        Best heavy = new();
        Best near = new();
        for (int z = zFirst; z < zFirst + zCount; z++)
        {
            PutInZ(terms, _xi[2][z], byY);
            Floats across = xSquare + Vector256.Create(_xi[2][z] * _xi[2][z]);
            for (int y = yFirst; y < yFirst + yCount; y++)
            {
                Floats eta = Vector256.Create(etas[y]);
                Floats logSquare = TailRule.RoughLog(across + (eta * eta));
                Floats logShare = Horner(byY, order, eta) + (logSquare * toShare);
                Floats logChange = logSquare * toChange;
                Floats headroom = Vector256.MaxNative(Vector256.Create(logRoom) - logShare, Floats.One);
                Vector256<int> node = Vector256.Create((z << 16) | y);
                heavy.Take(logShare + logChange + logChange, node);
                near.Take(logChange - TailRule.RoughLog(headroom), node);
            }
        }

        return (heavy, near);
    }

    // Its p is that of a heaviest node.
    private TailNode NodeOf(in Leader node)
    {
        (float x, float y, float z) = (_xi[0][node.X], _xi[1][node.Y], _xi[2][node.Z]);
        float logRadius = TailRule.RoughLog((x * x) + (y * y) + (z * z)) / 2;
        float p = node.Score - (logRadius * ((3 * _order) + 1));
        return new TailNode(_nodes[0][node.X], _nodes[1][node.Y], _nodes[2][node.Z], p, logRadius);
    }

    private readonly record struct Leader(float Score, int X, int Y, int Z);

    /// <summary>The highest score in each lane, and the y and z of its node.</summary>
    private struct Best()
    {
        private Floats _score = Vector256.Create(float.NegativeInfinity);
        private Vector256<int> _node;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(Floats score, Vector256<int> node)
        {
            _node = Vector256.ConditionalSelect(Vector256.GreaterThan(score, _score).AsInt32(), node, _node);
            _score = Vector256.MaxNative(score, _score);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Challenge(int lane, int x, ref Leader leader)
        {
            if (_score[lane] > leader.Score)
            {
                leader = new Leader(_score[lane], x + lane, _node[lane] & 0xFFFF, _node[lane] >>> 16);
            }
        }
    }
}
