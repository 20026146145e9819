using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// A grid cut into boxes, each of which carries its own moments. A closure of the pieces can follow a jump at v = 0 or
/// two populations, which one of the whole grid cannot. Immutable, so any threads may share it.
/// </summary>
/// <remarks>A cell's moments are those of each piece in turn, with the pieces counted x fastest.</remarks>
public sealed class VelocityPieces
{
    /// <summary>The most noise that a closure leaves in the density of a piece, over the flow's.</summary>
    internal const double NoiseShare = 1e-6;

    internal const int CarriedMoments = 4;

    private readonly AxisCuts[] _axes;

    /// <summary>Cuts a grid. A node that lies on a cut belongs to the piece above it.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="x">The increasing velocities at which vx is cut. An axis along which the gas moves needs one at 0.</param>
    /// <param name="y">Those of vy.</param>
    /// <param name="z">Those of vz.</param>
    /// <exception cref="ArgumentException">
    /// The cuts do not increase, they leave a piece with no node, or they make more than <see cref="MaxCount"/> pieces.
    /// </exception>
    public VelocityPieces(
        VelocityGrid grid,
        ReadOnlySpan<double> x = default,
        ReadOnlySpan<double> y = default,
        ReadOnlySpan<double> z = default
    )
    {
        ArgumentNullException.ThrowIfNull(grid);
        long count = (x.Length + 1L) * (y.Length + 1L) * (z.Length + 1L);
        Grid = grid;
        Count = (int)Guard.Range(count, 1, MaxCount, "The number of pieces");
        _axes = [new(grid.X, x, 0), new(grid.Y, y, 1), new(grid.Z, z, 2)];
        Places =
        [
            .. from k in Enumerable.Range(0, _axes[2].Count)
            from j in Enumerable.Range(0, _axes[1].Count)
            from i in Enumerable.Range(0, _axes[0].Count)
            select (i, j, k),
        ];
        Slabs = [.. Enumerable.Range(0, _axes.Max(axis => axis.Count)).Select(SlabsAt)];
    }

    /// <summary>The most pieces: 512.</summary>
    public static int MaxCount => 512;

    /// <summary>The whole grid.</summary>
    public VelocityGrid Grid { get; }

    /// <summary>The number of pieces.</summary>
    public int Count { get; }

    /// <summary>
    /// The flow's typical density: 1 by default, and that of the densest gas from <see cref="Covering(ReadOnlySpan{GasState}, int, int)"/>.
    /// A closure keeps a faint background in each piece, so gas under a millionth of this density is not followed well.
    /// The closure, collisions and walls all take a negative density or flux that is as faint for none.
    /// </summary>
    /// <exception cref="ArgumentException">It is not from 1e-250 to 1e250.</exception>
    public double Density
    {
        get;
        init => field = Guard.Density(value);
    } = 1;

    /// <summary>The moments of a quantity that the gas carries: those to order 1, so four for each piece.</summary>
    public int CarriedCount => Count * CarriedMoments;

    /// <summary>The noise in a whole cell's density. A whole grid has none.</summary>
    internal double Noise => Count > 1 ? NoiseShare * Count * Density : 0;

    /// <summary>Which slab of each axis a piece is in.</summary>
    internal (int X, int Y, int Z)[] Places { get; }

    /// <summary>Entry n has slab n of every axis that has so many.</summary>
    internal NodeRanges[] Slabs { get; }

    internal AxisCuts this[int axis] => _axes[axis];

    /// <summary>Picks the nodes and the cuts for a flow, from the gases in it.</summary>
    /// <remarks>
    /// Along the flow, slow gases get Gauss rules on each side of 0. Fast or unlike ones get nodes that crowd about the
    /// coldest, with cuts at 0 and at three quarters of the fastest stream's speed. The other axes are not cut.
    /// </remarks>
    /// <param name="gases">
    /// The first states, the inflows and the walls, and the hottest gas that you expect, such as that behind a shock. An
    /// axis beyond the <see cref="GasState.Dimensions"/> of them all has one node.
    /// </param>
    /// <param name="dimensions">The space directions: 1 for x, 2 for x and y, or 3.</param>
    /// <param name="order">The highest order that the pieces are to have nodes for.</param>
    /// <exception cref="ArgumentException">
    /// There is no gas, a temperature is not positive, a value is out of range, or an axis would need over 512 nodes.
    /// </exception>
    public static VelocityPieces Covering(ReadOnlySpan<GasState> gases, int dimensions, int order = 3) =>
        Covering(gases, dimensions, order, refinement: 0);

    /// <summary>The same, with more pieces. The change of a flow from one refinement to the next shows its error.</summary>
    /// <param name="gases">As above.</param>
    /// <param name="dimensions">As above.</param>
    /// <param name="order">As above.</param>
    /// <param name="refinement">
    /// From 0 to 7. Each slab along the flow becomes so many more, and each of those has nodes of its own.
    /// </param>
    /// <exception cref="ArgumentException">As above, or there would be more than <see cref="MaxCount"/> pieces.</exception>
    public static VelocityPieces Covering(ReadOnlySpan<GasState> gases, int dimensions, int order, int refinement)
    {
        Guard.Range(dimensions, 1, 3, "The number of dimensions");
        Guard.Range(refinement, 0, 7, "The refinement");
        Guard.Order(order);
        GasState[] all = Guard.Gases(gases);
        AxisPlan Along(int axis) =>
            all.All(gas => axis >= gas.Dimensions)
                ? new(VelocityAxis.Uniform(1, all[0].Velocity[axis], all[0].Velocity[axis]), [])
                : AxisPlan.For(
                    Array.ConvertAll(all, gas => (gas.Velocity[axis], Math.Sqrt(gas.Temperature))),
                    axis < dimensions ? dimensions : 0,
                    order,
                    parts: refinement + 1
                );

        (AxisPlan x, AxisPlan y, AxisPlan z) = (Along(0), Along(1), Along(2));
        double densest = all.Max(gas => gas.Density);
        return new VelocityPieces(new VelocityGrid(x.Axis, y.Axis, z.Axis), x.Cuts, y.Cuts, z.Cuts)
        {
            Density = densest is >= 1e-250 and <= 1e250 ? densest : 1,
        };
    }

    /// <summary>The velocities at which an axis is cut.</summary>
    public ReadOnlySpan<double> CutsAlong(Axis axis) => _axes[Guard.IndexOf(axis)].Cuts;

    /// <summary>The nodes of one piece, as a grid of their own.</summary>
    /// <exception cref="ArgumentException">There is no such piece.</exception>
    public VelocityGrid GridOf(int piece)
    {
        (int x, int y, int z) = Places[(int)Guard.Range(piece, 0, Count - 1, "The piece")];
        return new VelocityGrid(_axes[0].AxisOf(x), _axes[1].AxisOf(y), _axes[2].AxisOf(z));
    }

    /// <summary>Adds up the pieces' moments, or their fluxes along one axis. Nothing is allocated.</summary>
    /// <param name="moments">Each piece's, of one order.</param>
    /// <param name="whole">Receives the sums. It may be shorter than a piece's moments, to take only the first.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(ReadOnlySpan<double> moments, Span<double> whole)
    {
        Guard.Range(whole.Length, 1, LayoutOf(moments, least: 0).Count, "The number of sums");
        AddUp(moments, whole);
    }

    /// <summary>A cell's density, velocity, temperature, stress and heat flux. Nothing is allocated.</summary>
    /// <param name="moments">Each piece's, of an order from 2 to 11.</param>
    /// <exception cref="ArgumentException">The length is not that of an order.</exception>
    public GasState GasOf(ReadOnlySpan<double> moments)
    {
        Span<double> whole = stackalloc double[Math.Min(20, LayoutOf(moments).Count)];
        AddUp(moments, whole);
        return GasState.Of(whole);
    }

    /// <summary>
    /// The moments of a quantity of which every particle has the same amount, such as the rotational energy of a first
    /// state. Given a flux of the gas, such as an inflow's, it gives the quantity's flux. Nothing is allocated.
    /// </summary>
    /// <param name="moments">Each piece's, or their fluxes along one direction.</param>
    /// <param name="amount">The quantity for each unit of density.</param>
    /// <param name="carried">Receives four values for each piece.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public void Carry(ReadOnlySpan<double> moments, double amount, Span<double> carried)
    {
        LayoutOf(moments);
        Guard.Length(carried, CarriedCount, "four for each piece");
        carried.Clear();
        AddCarried(moments, amount, carried);
    }

    /// <summary>
    /// <see cref="Moments.Transform"/> for a map that takes every piece to a piece, which is then exact. It may move,
    /// stretch and turn the axes that are not cut, and mirror an axis that is cut
    /// symmetrically, as a specular wall does. Nothing is allocated.
    /// </summary>
    /// <param name="moments">Each piece's, of an order from 2 to 11.</param>
    /// <param name="matrix">Nine values, row by row.</param>
    /// <param name="shift">Added after the product.</param>
    /// <param name="result">As many as the moments. It may be the same span.</param>
    /// <exception cref="ArgumentException">A length is wrong, or the map would carry gas across a cut.</exception>
    public void Transform(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> matrix,
        Vector3D shift,
        Span<double> result
    )
    {
        int count = LayoutOf(moments).Count;
        Guard.Length(matrix, 9, "3 × 3, row by row");
        Guard.Length(result, moments.Length, "one per moment and piece");
        bool mirrorsX = _axes[0].IsMirroredBy(matrix[..3], shift.X);
        bool mirrorsY = _axes[1].IsMirroredBy(matrix[3..6], shift.Y);
        bool mirrorsZ = _axes[2].IsMirroredBy(matrix[6..], shift.Z);
        Span<double> moved = stackalloc double[count];
        for (int piece = 0; piece < Count; piece++)
        {
            int image = ImageOf(piece, mirrorsX, mirrorsY, mirrorsZ);
            if (image >= piece)
            {
                Moments.Transform(moments.Slice(piece * count, count), matrix, shift, moved);
                if (image > piece)
                {
                    Span<double> own = result.Slice(piece * count, count);
                    Moments.Transform(moments.Slice(image * count, count), matrix, shift, own);
                }

                moved.CopyTo(result[(image * count)..]);
            }
        }
    }

    /// <summary>The grid and the number of pieces, as in <c>24×16×16 in 3 pieces</c>.</summary>
    public override string ToString() => $"{Grid} in {Count} {(Count == 1 ? "piece" : "pieces")}";

    /// <summary><see cref="Sum"/>, for lengths that are known to be right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddUp(ReadOnlySpan<double> moments, Span<double> whole)
    {
        int count = moments.Length / Count;
        ShortVector.SumRows(moments, count, whole);
    }

    /// <summary>Adds an amount times the first four moments of each piece, along as many directions as there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void AddCarried(ReadOnlySpan<double> moments, double amount, Span<double> carried)
    {
        int count = moments.Length / (carried.Length / CarriedMoments);
        for (int start = 0; start < carried.Length; start += CarriedMoments, moments = moments[count..])
        {
            for (int i = 0; i < CarriedMoments; i++)
            {
                carried[start + i] += amount * moments[i];
            }
        }
    }

    /// <summary>Whether a cell that is no gas is so faint that it is noise, and not an error.</summary>
    internal bool IsNoise(ReadOnlySpan<double> moments, double noise)
    {
        double sum = 0;
        for (int start = 0; start < moments.Length; start += moments.Length / Count)
        {
            sum += Math.Abs(moments[start]);
        }

        return noise > 0 && sum <= noise;
    }

    /// <summary>The piece that mirrors in some axes turn one into.</summary>
    internal int ImageOf(int piece, bool mirrorsX, bool mirrorsY, bool mirrorsZ)
    {
        (int x, int y, int z) = Places[piece];
        x = mirrorsX ? _axes[0].Count - 1 - x : x;
        y = mirrorsY ? _axes[1].Count - 1 - y : y;
        z = mirrorsZ ? _axes[2].Count - 1 - z : z;
        return x + (_axes[0].Count * (y + (_axes[1].Count * z)));
    }

    /// <summary>The layout of which a span holds one for each piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal MomentLayout LayoutOf(
        ReadOnlySpan<double> moments,
        int least = 2,
        [CallerArgumentExpression(nameof(moments))] string? name = null
    ) => MomentLayout.Holding(moments, Count, least, name);

    private NodeRanges SlabsAt(int slab)
    {
        (double Low, double High, int First, int End)[] runs = Array.ConvertAll(_axes, axis => axis.RunOf(slab));
        return new NodeRanges(
            new(runs[0].Low, runs[1].Low, runs[2].Low),
            new(runs[0].High, runs[1].High, runs[2].High),
            runs.Min(run => run.First),
            runs.Max(run => run.End)
        );
    }
}
