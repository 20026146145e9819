using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The terms 1, vx, vy, vz and |v|², as sums of the ten monomials of order 2 in a correction's variables.</summary>
internal sealed class ConservedTerms
{
    private const int Monomials = 10;

    private readonly VelocityGrid _grid;
    private readonly double[] _rows = new double[5 * Monomials];

    public ConservedTerms(VelocityGrid grid)
    {
        _grid = grid;
        Hessian = grid.NewBasis(4);
        Unknowns = new Unknowns(MomentLayout.Of(2), Hessian, _ => true);
    }

    public Unknowns Unknowns { get; }

    /// <summary>Its sums are the products of two terms, where <see cref="Unknowns"/> says.</summary>
    public ProductBasis Hessian { get; }

    /// <summary>On two nodes a square repeats the lower powers, and on one so does the velocity.</summary>
    public static int CountOn(Shape box) =>
        1
        + (box.X > 1 ? 1 : 0)
        + (box.Y > 1 ? 1 : 0)
        + (box.Z > 1 ? 1 : 0)
        + (box.X > 2 || box.Y > 2 || box.Z > 2 ? 1 : 0);

    public void Frame(Correction correction, Shape box)
    {
        Array.Clear(_rows);
        Unknowns.SelectDense(CountOn(box));
        RowOf(0)[0] = 1;
        PerAxis units = default;
        for (int axis = 0, term = 1; axis < 3; axis++)
        {
            if (box[axis] > 1)
            {
                RowOf(term++)[1 + axis] = 1;
                units[axis] = box[axis] > 2 ? correction.VariableOf(axis).Scale * _grid[axis].SpeedUnit : 0;
            }
        }

        double widest = Math.Max(units[0], Math.Max(units[1], units[2]));
        for (int axis = 0; axis < 3 && widest > 0; axis++)
        {
            RowOf(Unknowns.Count - 1)[Bulk.Squares[axis]] = Math.Pow(units[axis] / widest, 2);
        }
    }

    /// <summary>Turns sums against the monomials into sums against the terms, in place.</summary>
    public void Gather(Span<double> sums)
    {
        Span<double> given = stackalloc double[Monomials];
        sums.CopyTo(given);
        sums.Clear();
        for (int term = 0; term < Unknowns.Count; term++)
        {
            sums[term] = ShortVector.Dot(RowOf(term), given);
        }
    }

    /// <summary>Turns the terms' coefficients into the monomials'.</summary>
    public void Spread(ReadOnlySpan<double> coefficients, Span<double> polynomial)
    {
        polynomial.Clear();
        for (int term = 0; term < Unknowns.Count; term++)
        {
            ShortVector.AddScaled(coefficients[term], RowOf(term), polynomial);
        }
    }

    /// <summary>Fills <see cref="Hessian"/> from a table of moments to order 4.</summary>
    public ProductBasis HessianFrom(ProductBasis table)
    {
        (int A, int B, int C)[] powers = MomentLayout.Of(2).Powers;
        Span<double> products = stackalloc double[Monomials];
        int count = Unknowns.Count;
        for (int term = 0; term < count; term++)
        {
            products.Clear();
            for (int i = 0; i < Monomials * Monomials; i++)
            {
                ((int a, int b, int c), (int d, int e, int f)) = (powers[i / Monomials], powers[i % Monomials]);
                double weight = RowOf(term)[i / Monomials];
                products[i % Monomials] +=
                    weight == 0 ? 0 : weight * table.Sums.Span[table.IndexOf(a + d, b + e, c + f)];
            }

            Gather(products);
            products[..count].CopyTo(Hessian.Sums.Span[(term * count)..]);
        }

        return Hessian;
    }

    /// <summary>The moment error of density, momentum and energy, against targets on the scaled axes.</summary>
    public double Error(Measurement measured, ReadOnlySpan<double> target)
    {
        double fastest = Math.Max(_grid.X.SpeedUnit, Math.Max(_grid.Y.SpeedUnit, _grid.Z.SpeedUnit));
        (double miss, double size, double worst) = (0, 0, 0);
        for (int axis = 0; axis < 3; axis++)
        {
            double weight = Math.Pow(_grid[axis].SpeedUnit / fastest, 2);
            miss += weight * (measured.Achieved[Bulk.Squares[axis]] - target[Bulk.Squares[axis]]);
            size += weight * measured.Magnitudes[Bulk.Squares[axis]];
        }

        for (int i = 0; i < 4; i++)
        {
            worst = Math.Max(worst, Share(measured.Achieved[i] - target[i], measured.Magnitudes[i]));
        }

        return Math.Max(worst, Share(miss, size));
    }

    private static double Share(double miss, double size) => miss == 0 ? 0 : Math.Abs(miss / size);

    private Span<double> RowOf(int term) => _rows.AsSpan(term * Monomials, Monomials);
}
