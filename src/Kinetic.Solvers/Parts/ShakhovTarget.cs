using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// The Shakhov target: the discrete Maxwellian times a <see cref="ShakhovCubic"/>. That is a sum of products of four
/// functions along each axis, so its moments in any box come from sums along the axes alone.
/// </summary>
internal sealed class ShakhovTarget(VelocityPieces pieces, int order) : MaxwellianTarget(pieces, order, Functions)
{
    private const int Functions = 4;

    private readonly Triple[] _sums = new Triple[pieces.Slabs.Length * Functions * GaussianFactors.LengthFor(order)];
    private readonly double[][] _values =
    [
        .. Enumerable.Range(0, 3).Select(axis => new double[Functions * pieces.Grid[axis].Count]),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Held GetMoments(in Departure cell, Span<double> target)
    {
        Held held = Fit(cell, out ShakhovCubic cubic);
        if (held != Held.All)
        {
            Products.GetMoments(Layout, cell.Bulk.Density, target);
            return held;
        }

        GaussianFactors factors = Products.Factors;
        int room = GaussianFactors.LengthFor(Layout.Order);
        Span<Triple> sums = _sums;
        foreach (ref readonly NodeRanges slab in Pieces.Slabs.AsSpan())
        {
            factors.SumPowers(slab, default(Unity), sums[..room]);
            factors.SumPowers(slab, cubic.Own, sums.Slice(room, room));
            factors.SumPowers(slab, cubic.Slope, sums.Slice(2 * room, room));
            factors.SumPowers(slab, ShakhovCubic.Square, sums.Slice(3 * room, room));
            sums = sums[(Functions * room)..];
        }

        MultiplyOut(cell.Bulk.Density, room * Triple.Width, target);
        return held;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Held Blend(in Departure cell, double keep, bool takesNearest, Span<double> f)
    {
        Held held = Fit(cell, out ShakhovCubic cubic);
        if (held == Held.All)
        {
            Tabulate(0, new Cubic(1, 0, 0, 0));
            Tabulate(1, cubic.Own);
            Tabulate(2, cubic.Slope);
            Tabulate(3, ShakhovCubic.Square);
            BlendTabulated((1 - keep) * (cell.Bulk.Density / Grid.VolumeUnit), keep, f);
        }
        else if (held == Held.Equilibrium || takesNearest)
        {
            BlendMaxwellian(cell, keep, f);
        }

        return held;
    }

    // What multiplies each of a third axis's functions, from those of the other two.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Across(in Four a, in Four b) =>
        new(
            (a.Own * b.One) + (a.One * b.Own) + (a.Slope * b.Square) + (a.Square * b.Slope),
            a.One * b.One,
            (a.Square * b.One) + (a.One * b.Square),
            (a.Slope * b.One) + (a.One * b.Slope)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four At(ReadOnlySpan<double> values, int place, int step) =>
        new(values[place], values[place + step], values[place + (2 * step)], values[place + (3 * step)]);

    private Held Fit(in Departure cell, out ShakhovCubic cubic)
    {
        cubic = default;
        return !Match(cell) ? Held.Nothing
            : ShakhovCubic.TryFit(Products.Factors, cell, out cubic) ? Held.All
            : Held.Equilibrium;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyOut(double density, int step, Span<double> target)
    {
        const int Width = Triple.Width;
        ReadOnlySpan<double> sums = MemoryMarshal.Cast<Triple, double>(_sums);
        int order = Layout.Order;
        int[] raised = Layout.Raised[0];
        foreach ((int i, int j, int k) in Pieces.Places)
        {
            ReadOnlySpan<double> x = sums[(i * Functions * step)..];
            ReadOnlySpan<double> y = sums[((j * Functions * step) + 1)..];
            ReadOnlySpan<double> z = sums[((k * Functions * step) + 2)..];
            foreach (int first in Layout.WithoutX)
            {
                (_, int b, int c) = Layout.Powers[first];
                Four across = Across(At(y, Width * b, step), At(z, Width * c, step));
                for (int a = 0, n = first; a + b + c <= order; a++, n = raised[n])
                {
                    target[n] = density * across.Dot(At(x, Width * a, step));
                }
            }

            target = target[Layout.Count..];
        }
    }

    private void Tabulate(int function, in Cubic polynomial)
    {
        Span<double> Along(int axis) => _values[axis].AsSpan(function * Grid[axis].Count, Grid[axis].Count);
        Products.Factors.GetValues(polynomial, Along(0), Along(1), Along(2));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BlendTabulated(double density, double keep, Span<double> f)
    {
        int nx = Grid.X.Count;
        int ny = Grid.Y.Count;
        int size = nx * ny;
        Span<double> planes = Planes.Span;
        for (int y = 0; y < ny; y++)
        {
            Four alongY = At(_values[1], y, ny);
            for (int x = 0; x < nx; x++)
            {
                int node = x + (nx * y);
                Four across = Across(At(_values[0], x, nx), alongY);
                planes[node] = across.One;
                planes[node + size] = across.Own;
                planes[node + (2 * size)] = across.Slope;
                planes[node + (3 * size)] = across.Square;
            }
        }

        for (int z = 0; z < Grid.Z.Count; z++)
        {
            Span<double> plane = f.Slice(z * size, size);
            for (int function = 0; function < Functions; function++)
            {
                double factor = density * _values[2][z + (function * Grid.Z.Count)];
                Fields.Blend(function == 0 ? keep : 1, plane, factor, planes.Slice(function * size, size));
            }
        }
    }

    /// <summary>The Maxwellian's factor along an axis, times 1 and each of the cubic's three polynomials.</summary>
    private readonly record struct Four(double One, double Own, double Slope, double Square)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Dot(in Four other) =>
            (One * other.One) + (Own * other.Own) + ((Slope * other.Slope) + (Square * other.Square));
    }
}
