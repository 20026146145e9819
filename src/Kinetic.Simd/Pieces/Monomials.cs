using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>The powers of vx, vy and vz in a monomial.</summary>
internal readonly record struct Powers(int X, int Y, int Z)
{
    public int Degree => X + Y + Z;

    public int this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public static Powers operator +(Powers a, Powers b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Powers Along(int axis, int power) =>
        new(axis == 0 ? power : 0, axis == 1 ? power : 0, axis == 2 ? power : 0);
}

/// <summary>
/// The monomials of some axes up to a degree, in the order of the library's moments, and the changes of variable that
/// act on a register for each.
/// </summary>
internal sealed unsafe class Monomials
{
    private readonly Dictionary<Powers, int> _places;
    private readonly (int To, int From)[][] _shifts;
    private readonly (int From, int Axis)[] _parents;

    public Monomials(int[] axes, int degree)
    {
        All =
        [
            .. from total in Enumerable.Range(0, degree + 1)
            from across in Enumerable.Range(0, total + 1)
            from z in Enumerable.Range(0, across + 1)
            let powers = new Powers(total - across, across - z, z)
            where axes.Sum(axis => powers[axis]) == total
            select powers,
        ];
        _places = All.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _shifts = [.. Enumerable.Range(0, 3).Select(PascalSteps)];
        _parents =
        [
            .. from powers in All.Skip(1)
            let axis = axes.First(axis => powers[axis] > 0)
            select (IndexOf(powers + Powers.Along(axis, -1)), axis),
        ];
    }

    public Powers[] All { get; }

    public int Count => All.Length;

    public int IndexOf(Powers powers) => _places[powers];

    /// <summary>Writes first·x^a·y^b·z^c for each monomial, from three registers x, y and z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate<T>(T first, T* point, T* values)
        where T : unmanaged, IRegister<T>
    {
        T* next = values;
        *next++ = first;
        foreach ((int from, int axis) in _parents)
        {
            *next++ = values[from] * point[axis];
        }
    }

    /// <summary>Turns moments of v into moments of v + shift, for a shift of three registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftMoments<T>(T* moments, T* shift)
        where T : unmanaged, IRegister<T>
    {
        for (int axis = 0; axis < 3; axis++)
        {
            T along = shift[axis];
            foreach ((int to, int from) in _shifts[axis])
            {
                moments[to] = T.MulAdd(along, moments[from], moments[to]);
            }
        }
    }

    /// <summary>Turns two polynomials in v + shift into polynomials in v: the transpose of shifting moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftPolynomials<T>(T* first, T* second, T* shift)
        where T : unmanaged, IRegister<T>
    {
        for (int axis = 0; axis < 3; axis++)
        {
            T along = shift[axis];
            (int To, int From)[] steps = _shifts[axis];
            for (int i = steps.Length - 1; i >= 0; i--)
            {
                (int to, int from) = steps[i];
                first[from] = T.MulAdd(along, first[to], first[from]);
                second[from] = T.MulAdd(along, second[to], second[from]);
            }
        }
    }

    // Pascal's triangle in place: a monomial takes part in as many passes as its power.
    private (int To, int From)[] PascalSteps(int axis) =>
        [
            .. from pass in Enumerable.Range(1, All[^1].Degree)
            from powers in Enumerable.Reverse(All)
            where powers[axis] >= pass
            select (IndexOf(powers), IndexOf(powers + Powers.Along(axis, -1))),
        ];
}
