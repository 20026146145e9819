using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// Closes a set of moments over f₀: the gas's own, or those of a quantity that it carries. Each monomial q of the axes
/// with no entropy, 1 included, gets the density f₀ times the polynomial of degree order − deg q that has its moments.
/// </summary>
/// <typeparam name="TWide">Doubles, for raw moments.</typeparam>
/// <typeparam name="T">As many doubles or floats, for standardised ones.</typeparam>
internal sealed unsafe class LaneMoments<TWide, T>
    where TWide : unmanaged, IRegister<TWide>
    where T : unmanaged, IRegister<T>
{
    private readonly LaneFrame<TWide> _frame;
    private readonly LaneNewton<T> _newton;
    private readonly Monomials _all;
    private readonly Monomials _next;
    private readonly Density[] _densities;
    private readonly int[]?[] _raised;
    private readonly int _pitch;
    private readonly int* _products;
    private readonly TWide* _central;
    private readonly T* _coefficients;

    public LaneMoments(Arena arena, PiecePlan plan, int order, LaneFrame<TWide> frame, LaneNewton<T> newton)
    {
        _frame = frame;
        _newton = newton;
        _all = new Monomials([0, 1, 2], order);
        _next = new Monomials([0, 1, 2], order + 1);
        Powers[] rows = new Monomials(plan.Axes, order + 1).All;
        int[] Places(Powers q, int degree) =>
            [.. rows.Where(row => row.Degree + q.Degree <= degree).Select(row => _next.IndexOf(row + q))];
        _densities =
        [
            .. from q in _all.All
            where plan.Axes.All(axis => q[axis] == 0)
            select new Density(Places(q, order + 1), Places(q, order).Length),
        ];

        int[] Raised(int axis) => Array.ConvertAll(_all.All, powers => _next.IndexOf(powers + Powers.Along(axis, 1)));
        _raised = [.. Enumerable.Range(0, 3).Select(axis => plan.Axes.Contains(axis) ? Raised(axis) : null)];
        _pitch = _densities[0].Count;
        _products = arena.Take<int>((rows.Length + 1) * _pitch);
        for (int i = 0; i < rows.Length * _pitch; i++)
        {
            _products[i] = newton.Sweep.PlaceOf(rows[i / _pitch] + rows[i % _pitch]);
        }

        Given = arena.Take<TWide>(_next.Count);
        Weighted = arena.Take<TWide>(_all.Count);
        Flux = arena.Take<TWide>(_all.Count);
        _central = arena.Take<TWide>(_next.Count);
        _coefficients = arena.Take<T>(_all.Count);
    }

    /// <summary>The raw moments, with room after them for those of the next order.</summary>
    public TWide* Given { get; }

    public TWide* Weighted { get; }

    public TWide* Flux { get; }

    /// <summary>Finds the polynomials of the given moments and a background, after a solve.</summary>
    /// <param name="density">The background's, which may be 0.</param>
    /// <param name="background">Its moments to the next order, at unit density.</param>
    /// <returns>The mean under f₀ of the square of the first polynomial, over the mass of f₀.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Fit(TWide density, TWide* background)
    {
        // The next order starts as the background's, so the shift leaves there all of its central moments that is known.
        TWide* central = _central;
        TWide* given = Given;
        (int known, int all) = (_all.Count, _next.Count);
        for (int k = 0; k < all; k++)
        {
            central[k] = TWide.MulAdd(density, background[k], k < known ? given[k] : default);
        }

        _next.ShiftMoments(central, _frame.MinusCentre);
        TWide* inverseUnits = _frame.InverseUnits;
        T* coefficients = _coefficients;
        LaneCholesky<T> factor = _newton.Factor;
        T first = default;
        foreach ((int[] places, int count) in _densities)
        {
            for (int k = 0; k < count; k++)
            {
                coefficients[k] = Conversion.Convert<TWide, T>(central[places[k]] * inverseUnits[k]);
            }

            T square = factor.Solve(coefficients, count);
            first = coefficients == _coefficients ? square : first;
            coefficients += count;
        }

        return first;
    }

    /// <summary>Finds the moments of the next order, less the background's, but for those with no power of an axis that has entropy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindNext()
    {
        TWide* given = Given;
        TWide* central = _central;
        Multiply(_newton.Sweep.Sums, isNext: true, given);
        for (int k = _all.Count, end = _next.Count; k < end; k++)
        {
            given[k] -= central[k];
        }
    }

    /// <summary>Finds the whole flux along a direction, after <see cref="FindNext"/>. Along an axis with no entropy it is that of a single node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindFlux(TWide* direction)
    {
        TWide* given = Given;
        TWide* flux = Flux;
        TWide drift = default;
        for (int axis = 0; axis < 3; axis++)
        {
            drift = _raised[axis] is null ? TWide.MulAdd(direction[axis], _frame.Centre[axis], drift) : drift;
        }

        for (int k = 0, count = _all.Count; k < count; k++)
        {
            flux[k] = drift * given[k];
        }

        foreach (int[]? raised in _raised)
        {
            TWide part = *direction++;
            for (int k = 0; raised is not null && k < raised.Length; k++)
            {
                flux[k] = TWide.MulAdd(part, given[raised[k]], flux[k]);
            }
        }
    }

    /// <summary>Finds the moments under the weight of the last weighted sum, the background's included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindWeighted()
    {
        Multiply(_newton.Sweep.WeightedSums, isNext: false, Weighted);
        _all.ShiftMoments(Weighted, _frame.Centre);
    }

    // A moment of f₀ times a polynomial is a sum of higher moments of f₀. Two rows at once share their loads.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(T* sums, bool isNext, TWide* found)
    {
        T* coefficients = _coefficients;
        int* firstProducts = _products;
        TWide* units = _frame.Units;
        nint pitch = _pitch;
        foreach ((int[] places, int count) in _densities)
        {
            int end = isNext ? places.Length : count;
            for (int row = isNext ? count : 0; row < end; row += 2)
            {
                int* products = firstProducts + (row * pitch);
                T first = default;
                T second = default;
                for (nint k = 0; k < count; k++)
                {
                    T coefficient = coefficients[k];
                    first = T.MulAdd(coefficient, sums[products[k]], first);
                    second = T.MulAdd(coefficient, sums[products[k + pitch]], second);
                }

                found[places[row]] = Conversion.Convert<T, TWide>(first) * units[row];
                if (row + 1 < end)
                {
                    found[places[row + 1]] = Conversion.Convert<T, TWide>(second) * units[row + 1];
                }
            }

            coefficients += count;
        }
    }

    /// <summary>The density of one monomial q.</summary>
    /// <param name="Places">Where the moments have q times each monomial of the other axes, to the next order.</param>
    /// <param name="Count">How many of those are given, which is the number of its polynomial's terms.</param>
    private readonly record struct Density(int[] Places, int Count);
}
