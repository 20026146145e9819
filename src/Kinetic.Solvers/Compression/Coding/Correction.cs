using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>
/// The polynomial that gives an approximation g its moments back, as f = g·exp(sign(g)·p). That keeps every sign and
/// every zero. Its variables are ξ = (v − a node)/(the box's width over a power of two).
/// </summary>
internal sealed class Correction
{
    public const int MostOrder = 10;
    private const int MostHalvings = 31;
    private const int MostPrecision = 63;

    private readonly VelocityGrid _grid;
    private readonly GridSweep _sweep;
    private readonly GridPolynomial[] _polynomials;
    private readonly int[][] _positions;
    private readonly double[] _coefficients = new double[Moments.Count(MostOrder)];
    private readonly long[] _integers = new long[Moments.Count(MostOrder)];
    private readonly int[] _centres = new int[3];
    private readonly int[] _halvings = new int[3];
    private Box _box;
    private int _order;
    private int _precision;

    /// <summary>Takes a sweep that it resizes to each box, and the highest order to come.</summary>
    public Correction(VelocityGrid grid, GridSweep sweep, int mostOrder)
    {
        _grid = grid;
        _sweep = sweep;
        _polynomials =
        [
            .. Enumerable
                .Range(0, mostOrder + 1)
                .Select(order => new GridPolynomial(grid.X.Count, grid.Y.Count, grid.Z.Count, order)),
        ];
        _positions =
        [
            .. _polynomials.Select(
                (p, order) =>
                    Array.ConvertAll(MomentLayout.Of(order).Powers, power => p.IndexOf(power.A, power.B, power.C))
            ),
        ];
    }

    /// <summary>Laid out as moments are.</summary>
    public Span<double> Coefficients => _coefficients.AsSpan(0, Moments.Count(_order));

    /// <inheritdoc cref="Levels.IsDamped"/>
    public bool IsDamped { get; set; }

    /// <summary>The plane of the box that is nearest to the gas's mean.</summary>
    public int MiddlePlane => _centres[2];

    /// <summary>The number of coefficients that a record has.</summary>
    public int TermCount
    {
        get
        {
            int count = 0;
            for (int i = 0; i < Coefficients.Length; i++)
            {
                count += Has(i) ? 1 : 0;
            }

            return count;
        }
    }

    /// <summary>On n nodes, powers from n up repeat the lower ones.</summary>
    public bool Has(int term) =>
        MomentLayout.Of(_order).Powers[term] is var (a, b, c)
        && a < _box.Shape.X
        && b < _box.Shape.Y
        && c < _box.Shape.Z;

    /// <summary>Centres the variables on a gas, given on the scaled axes.</summary>
    public void Frame(Box box, int order, in Bulk bulk)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> v = box.Along(axis, _grid[axis].ScaledNodes);
            int centre = 0;
            while (centre + 1 < v.Length && v[centre] + v[centre + 1] < 2 * bulk.Velocity[axis])
            {
                centre++;
            }

            // Where the highest moments have their weight, ξ is near 1, so one precision suits all the coefficients.
            double spacing = (v[Math.Min(centre + 1, v.Length - 1)] - v[Math.Max(centre - 1, 0)]) / 2;
            double reach = Math.Max(Math.Sqrt((2 * order) * Math.Max(bulk.Variance[axis], 0)), spacing);
            _centres[axis] = centre;
            _halvings[axis] =
                reach > 0 ? (int)Math.Clamp(Math.Round(Math.Log2((v[^1] - v[0]) / reach)), 0, MostHalvings) : 0;
        }

        Place(box, order);
    }

    /// <summary>The origin and the unit of ξ on a scaled axis.</summary>
    public (double Centre, double Scale) VariableOf(int axis)
    {
        ReadOnlySpan<double> v = _box.Along(axis, _grid[axis].ScaledNodes);
        return (v[_centres[axis]], v.Length == 1 ? 1 : Math.ScaleB(v[^1] - v[0], -_halvings[axis]));
    }

    /// <summary>Rounds the coefficients to some binary places. False if one is too large for that.</summary>
    public bool TryRound(int precision)
    {
        _precision = precision;
        foreach (ref double coefficient in Coefficients)
        {
            double whole = Math.Round(Math.ScaleB(coefficient, precision));
            if (!(Math.Abs(whole) < long.MaxValue))
            {
                return false;
            }

            coefficient = Math.ScaleB(whole, -precision);
        }

        return true;
    }

    /// <summary>Replaces g by factor·f.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> g, double factor)
    {
        GridPolynomial p = Begin();
        foreach (ref readonly Band band in _sweep.Bands)
        {
            Span<double> values = g.Slice(band.Node, band.Count);
            Fields.Scale(Correct(p, band, values), factor, values);
        }
    }

    /// <summary>Sums f, or something made from it, against a basis without storing it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(ReadOnlySpan<double> g, ProductBasis basis, Summand summand)
    {
        GridPolynomial p = Begin();
        foreach (ref readonly Band band in _sweep.Bands)
        {
            ReadOnlySpan<double> values = g.Slice(band.Node, band.Count);
            Span<double> f = Correct(p, band, values);
            if (summand != Summand.Value)
            {
                Elementwise.Map<Magnitude>(f, default, f, VectorWidth.Lanes);
            }

            if (summand == Summand.Slope && IsDamped)
            {
                BoxFields.Damp(f, values);
            }

            _sweep.SumBand(band, basis);
        }

        _sweep.EndSumming(basis);
    }

    /// <summary>Writes the order, or 0 in place of the polynomial.</summary>
    public void Write(ref RangeEncoder coder, IntegerModel model, bool isUsed)
    {
        if (coder.Below(MostOrder + 1, isUsed ? _order : 0) == 0)
        {
            return;
        }

        CodeFrame(ref coder, _box.Shape);
        int count = 0;
        for (int i = 0; i < Coefficients.Length; i++)
        {
            if (Has(i))
            {
                _integers[count++] = (long)Math.ScaleB(Coefficients[i], _precision);
            }
        }

        model.Reset();
        model.Write(ref coder, _integers.AsSpan(0, count), new Shape(count));
    }

    /// <summary>False if what is read does not fit the box.</summary>
    public bool TryRead(ref RangeDecoder coder, IntegerModel model, Box box, out bool isUsed)
    {
        int order = coder.Below(MostOrder + 1, 0);
        isUsed = order > 0;
        if (!isUsed)
        {
            return true;
        }

        if (order > MostOrder || !CodeFrame(ref coder, box.Shape))
        {
            return false;
        }

        Place(box, order);
        model.Reset();
        model.Read(ref coder, _integers.AsSpan(0, TermCount), new Shape(TermCount));
        for (int i = 0, next = 0; i < Coefficients.Length; i++)
        {
            Coefficients[i] = Has(i) ? Math.ScaleB(_integers[next++], -_precision) : 0;
        }

        return true;
    }

    private bool CodeFrame<T>(ref T coder, Shape box)
        where T : struct, ICoder, allows ref struct
    {
        _precision = coder.Below(MostPrecision + 1, _precision);
        for (int axis = 0; axis < 3; axis++)
        {
            _centres[axis] = coder.Below(box[axis], _centres[axis]);
            _halvings[axis] = box[axis] > 1 ? coder.Below(MostHalvings + 1, _halvings[axis]) : 0;
            if (_centres[axis] >= box[axis])
            {
                return false;
            }
        }

        return true;
    }

    private void Place(Box box, int order)
    {
        _box = box;
        _order = order;
        _sweep.Resize(box.Shape.X, box.Shape.Y, box.Shape.Z);
        for (int axis = 0; axis < 3; axis++)
        {
            (double centre, double scale) = VariableOf(axis);
            _polynomials[order].SetAxis(axis, box.Along(axis, _grid[axis].ScaledNodes), centre, scale);
        }
    }

    private GridPolynomial Begin()
    {
        GridPolynomial p = _polynomials[_order];
        p.Scatter(_positions[_order], Coefficients, 1);
        _sweep.BeginEvaluating(p);
        return p;
    }

    /// <summary>Leaves one band of f in the sweep's scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Correct(GridPolynomial p, in Band band, ReadOnlySpan<double> g)
    {
        Span<double> f = _sweep.EvaluateBand(p, band);
        if (IsDamped)
        {
            BoxFields.Damp(f, g);
        }

        Elementwise.Map<SignedGrowth>(f, g, f, VectorWidth.Lanes);
        return f;
    }
}

internal enum Summand
{
    Value,
    Magnitude,

    /// <summary>∂f/∂p.</summary>
    Slope,
}
