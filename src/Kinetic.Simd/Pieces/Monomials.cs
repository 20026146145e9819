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

    // For each axis, the monomials that differ only in its power: how many there are, and then their places.
    private readonly int[][] _lines;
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
        _lines = [.. Enumerable.Range(0, 3).Select(LinesAlong)];
        Count = All.Length;
        _parents =
        [
            .. from powers in All.Skip(1)
            let axis = axes.First(axis => powers[axis] > 0)
            select (IndexOf(powers + Powers.Along(axis, -1)), axis),
        ];
    }

    public Powers[] All { get; }

    public int Count { get; }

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

    /// <summary>Turns moments of v into moments of v + shift, for a shift of three registers. It is Pascal's triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftMoments<T>(T* m, T* shift)
        where T : unmanaged, IRegister<T>
    {
        foreach (int[] lines in _lines)
        {
            T s = *shift++;
            fixed (int* first = lines)
            {
                for (int* line = first, end = first + lines.Length; line < end; line += *line + 1)
                {
                    ShiftLine(m, line + 1, *line, s);
                }
            }
        }
    }

    /// <summary>Turns two polynomials in v + shift into polynomials in v: the transpose of shifting moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftPolynomials<T>(T* first, T* second, T* shift)
        where T : unmanaged, IRegister<T>
    {
        foreach (int[] lines in _lines)
        {
            T s = *shift++;
            for (int line = 0; line < lines.Length; line += lines[line] + 1)
            {
                int last = line + lines[line];
                T firstTop = first[lines[last]];
                T secondTop = second[lines[last]];
                for (int lowest = line + 1; lowest < last; lowest++)
                {
                    (T a, T b) = (firstTop, secondTop);
                    for (int i = last - 1; i >= lowest; i--)
                    {
                        nint place = lines[i];
                        first[place] = a = T.MulAdd(s, a, first[place]);
                        second[place] = b = T.MulAdd(s, b, second[place]);
                    }
                }
            }
        }
    }

    // Short lines, which are nearly all at the usual orders, stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ShiftLine<T>(T* m, int* places, int count, T s)
        where T : unmanaged, IRegister<T>
    {
        T* at1 = m + places[1];
        T m1 = *at1;
        T first = T.MulAdd(s, m[places[0]], m1);
        if (count == 2)
        {
            *at1 = first;
            return;
        }

        // Each of these is a diagonal of the triangle, and its last value is a shifted moment.
        T* at2 = m + places[2];
        T m2 = *at2;
        T a2 = T.MulAdd(s, m1, m2);
        T second = T.MulAdd(s, first, a2);
        if (count > 3)
        {
            T* at3 = m + places[3];
            T m3 = *at3;
            T a3 = T.MulAdd(s, m2, m3);
            T b3 = T.MulAdd(s, a2, a3);
            T third = T.MulAdd(s, second, b3);
            if (count == 5)
            {
                T* at4 = m + places[4];
                *at4 = T.MulAdd(s, third, T.MulAdd(s, b3, T.MulAdd(s, a3, T.MulAdd(s, m3, *at4))));
            }
            else if (count > 5)
            {
                ShiftLongLine(m, places, count, s);
                return;
            }

            *at3 = third;
        }

        *at1 = first;
        *at2 = second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ShiftLongLine<T>(T* m, int* places, int count, T s)
        where T : unmanaged, IRegister<T>
    {
        for (int pass = 1; pass < count; pass++)
        {
            T lower = m[places[pass - 1]];
            for (int i = pass; i < count; i++)
            {
                T* entry = m + places[i];
                T old = *entry;
                *entry = T.MulAdd(s, lower, old);
                lower = old;
            }
        }
    }

    private int[] LinesAlong(int axis) =>
        [
            .. from line in All.Index()
                .GroupBy(entry => entry.Item + Powers.Along(axis, -entry.Item[axis]), entry => entry.Index)
            where line.Count() > 1
            from value in line.Prepend(line.Count())
            select value,
        ];
}
