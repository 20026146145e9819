using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>
/// The left singular vectors of an unfolding, whose columns are the fibres along one axis. Most fibres of a
/// distribution lie in its tails and are negligible. They are left out, and their energy is counted as lost; the
/// vectors still span the whole axis.
/// </summary>
internal sealed class FibreSpace
{
    // The round-off of a Gram matrix, over its largest entry.
    private const double GramNoise = 4e-15;

    private const int BlockFibres = 256;

    private readonly Lapack _lapack;
    private readonly AlignedBuffer _block;
    private readonly AlignedBuffer _square;
    private readonly AlignedBuffer _vectors;
    private readonly AlignedBuffer _small;
    private readonly AlignedBuffer _scales;
    private readonly AlignedBuffer _energies;
    private readonly AlignedBuffer _fibreEnergies;
    private readonly AlignedBuffer _work;
    private int _length;

    public FibreSpace(VelocityGrid grid, Lapack lapack)
        : this([grid.X.Count, grid.Y.Count, grid.Z.Count], grid.Count, lapack) { }

    /// <summary>For tensors of up to these lengths, and up to so many values.</summary>
    public FibreSpace(int[] lengths, int count, Lapack lapack)
    {
        _lapack = lapack;
        long side = 1;
        long block = 1;
        long vectors = 1;
        long work = 1;
        foreach (int n in lengths)
        {
            int columns = n <= TuckerTensor.RankLimit ? n : count / n;
            int rows = n + BlockFibres;
            if (columns > TuckerTensor.RankLimit)
            {
                throw new ArgumentException(
                    $"A grid of {string.Join('×', lengths)} nodes is too large for the low-rank forms: its rank can be {columns}, and the limit is {TuckerTensor.RankLimit}."
                );
            }

            side = Math.Max(side, columns);
            block = Math.Max(block, (long)rows * Math.Max(columns, 1));
            vectors = Math.Max(vectors, (long)n * columns);
            work = Math.Max(
                work,
                Math.Max(lapack.Large.WorkspaceLength(rows, columns), lapack.Small.WorkspaceLength(rows, columns))
            );
        }

        _block = new(block, cleared: false);
        _vectors = new(vectors, cleared: false);
        _work = new(work, cleared: false);
        _square = new(side * side, cleared: false);
        _small = new(side * side, cleared: false);
        _scales = new(side);
        _energies = new(side);
        _fibreEnergies = new(count, cleared: false);
    }

    /// <summary>How many vectors were found.</summary>
    public int Count { get; private set; }

    /// <summary>Each vector's squared singular value, largest first.</summary>
    public ReadOnlySpan<double> Energies => _energies.Span[..Count];

    /// <summary>The energy of the fibres and directions that were left out.</summary>
    public double Lost { get; private set; }

    /// <summary>Takes the energy of each fibre, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Weigh(Matrix fibres)
    {
        Span<double> energies = _fibreEnergies.Span;
        double total = 0;
        for (int j = 0; j < fibres.Columns; j++)
        {
            total += energies[j] = ShortVector.Dot(fibres.Column(j), fibres.Column(j));
        }

        return total;
    }

    /// <param name="fibres">Already weighed, with a total near 1.</param>
    /// <param name="scale">A power of two for the fibres, which makes it so.</param>
    /// <param name="negligible">The energy that may be left out.</param>
    /// <param name="precise">
    /// Through QR and SVD. The Gram matrix is faster, but resolves energies only to 1e-16 of the total.
    /// </param>
    public bool Find(Matrix fibres, double scale, double negligible, bool precise)
    {
        _length = fibres.Rows;
        Lost = 0;
        bool isTall = fibres.Rows > TuckerTensor.RankLimit || fibres.Rows >= (precise ? 1 : 8) * (long)fibres.Columns;
        double floor = Floor(fibres.Columns, scale, negligible / 2);
        return isTall ? FromTall(fibres, scale)
            : precise ? FromTriangle(fibres, scale, floor)
            : FromGram(fibres, scale, floor, negligible / 2);
    }

    /// <summary>Writes the leading vectors, made orthonormal to round-off.</summary>
    public void CopyTo(Matrix factor)
    {
        _vectors.Span[..(_length * factor.Columns)].CopyTo(factor.Values);
        _lapack.Small.Qr(factor, _scales.Span, _work.Span);
        _lapack.Small.FormQ(factor, _scales.Span, _work.Span);
    }

    /// <summary>The greatest power of two such that all the fibres below it hold no more than some energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Floor(int fibres, double scale, double negligible)
    {
        const int Octaves = 128;
        const int Top = 4;
        Span<double> byOctave = stackalloc double[Octaves];
        foreach (double energy in _fibreEnergies.Span[..fibres])
        {
            double scaled = energy * scale * scale;
            byOctave[
                Math.Clamp((int)(BitConverter.DoubleToInt64Bits(scaled) >> 52) - 1023 + Octaves - Top, 0, Octaves - 1)
            ] += scaled;
        }

        int octave = 0;
        while (octave < Octaves - 1 && (negligible -= byOctave[octave]) >= 0)
        {
            octave++;
        }

        return Math.ScaleB(1, octave + Top - Octaves);
    }

    private bool FromTall(Matrix fibres, double scale)
    {
        Count = fibres.Columns;
        Fields.Scale(fibres.Values, scale, _vectors.Span);
        return Svd(new Matrix(_vectors.Span, _length, Count), new Matrix(_small.Span, Count, Count));
    }

    // With the fibres as rows, each block is stacked under the R so far. In the end RᵀR is their Gram matrix, which was
    // never formed.
    private bool FromTriangle(Matrix fibres, double scale, double floor)
    {
        int n = Count = _length;
        int stride = n + BlockFibres;
        Matrix stack = new(_block.Span, stride, n);
        _block.Span[..(stride * n)].Clear();
        for (
            int next = 0;
            Gather(fibres, scale, floor, ref next, stack.Values[n..], 1, stride) is > 0 and int gathered;

        )
        {
            _lapack.Large.Qr(new Matrix(_block.Span, n + gathered, n, stride), _scales.Span, _work.Span);
            for (int j = 0; j < n; j++)
            {
                stack.Column(j)[(j + 1)..n].Clear();
            }
        }

        return Svd(new Matrix(_block.Span, n, n, stride), new Matrix(_vectors.Span, n, n));
    }

    // A pivoted Cholesky factor L of the Gram matrix has few columns, so the eigenproblem shrinks to that of LᵀL.
    private bool FromGram(Matrix fibres, double scale, double floor, double negligible)
    {
        int n = _length;
        Matrix gram = new(_square.Span[..(n * n)], n, n);
        gram.Values.Clear();
        for (int next = 0; Gather(fibres, scale, floor, ref next, _block.Span, n, 1) is > 0 and int gathered; )
        {
            _lapack.Small.AddGram(new Matrix(_block.Span, n, gathered), gram);
        }

        Count = PivotedCholesky(gram, Math.Min(n, fibres.Columns), negligible);
        Matrix lower = new(_block.Span, n, Count);
        Matrix small = new(_small.Span, Count, Count);
        _lapack.Small.Multiply(lower, true, lower, false, small);
        bool found = _lapack.Small.SymmetricEigen(small, _energies.Span, _work.Span);
        _lapack.Small.Multiply(lower, false, small, false, new Matrix(_vectors.Span, n, Count));
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PivotedCholesky(Matrix gram, int mostRank, double negligible)
    {
        int n = gram.Rows;
        Matrix lower = new(_block.Span, n, n);
        Span<double> diagonal = _scales.Span[..n];
        for (int i = 0; i < n; i++)
        {
            diagonal[i] = gram[i, i];
        }

        double noise = 0;
        for (int k = 0; ; k++)
        {
            int pivot = 0;
            double rest = 0;
            for (int i = 0; i < n; i++)
            {
                pivot = diagonal[i] > diagonal[pivot] ? i : pivot;
                rest = rest + double.MaxNative(diagonal[i], 0);
            }

            noise = k == 0 ? GramNoise * diagonal[pivot] : noise;
            if (k == mostRank || (k > 0 && (rest <= negligible || diagonal[pivot] <= noise)))
            {
                Lost += rest;
                return k;
            }

            Span<double> column = lower.Column(k);
            for (int i = 0; i < n; i++)
            {
                column[i] = i < pivot ? gram[pivot, i] : gram[i, pivot];
            }

            for (int j = 0; j < k; j++)
            {
                ShortVector.AddScaled(-lower[pivot, j], lower.Column(j), column);
            }

            double inverse = 1 / Math.Sqrt(diagonal[pivot]);
            for (int i = 0; i < n; i++)
            {
                column[i] *= inverse;
                diagonal[i] -= column[i] * column[i];
            }

            diagonal[pivot] = 0;
        }
    }

    /// <summary>Copies the next block of fibres above the floor, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(
        Matrix fibres,
        double scale,
        double floor,
        ref int next,
        Span<double> block,
        int fibreStep,
        int nodeStep
    )
    {
        int count = 0;
        for (; next < fibres.Columns && count < BlockFibres; next++)
        {
            double energy = _fibreEnergies.Span[next] * scale * scale;
            if (energy < floor)
            {
                Lost += energy;
                continue;
            }

            Span<double> fibre = fibres.Column(next);
            Span<double> target = block[(count++ * fibreStep)..];
            if (nodeStep == 1)
            {
                Fields.Scale(fibre, scale, target);
                continue;
            }

            for (int i = 0; i < fibre.Length; i++)
            {
                target[i * nodeStep] = scale * fibre[i];
            }
        }

        return count;
    }

    private bool Svd(Matrix a, Matrix v)
    {
        bool found = _lapack.Large.Svd(a, _energies.Span, v, _work.Span);
        foreach (ref double value in _energies.Span[..Count])
        {
            value *= value;
        }

        return found;
    }
}
