using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Sweeps;

/// <summary>Neighbouring rows of one plane of a grid, few enough to stay in the first-level cache.</summary>
/// <param name="Z">The plane.</param>
/// <param name="Y">The first row.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Node">The place of the first node in a field.</param>
/// <param name="Count">The number of nodes.</param>
internal readonly record struct Band(int Z, int Y, int Rows, int Node, int Count);

/// <summary>Work on each node of a band, written once for every register width.</summary>
internal interface IBandStep
{
    /// <summary>Handles the band's nodes from one up to another, which are a whole number of registers apart.</summary>
    void Run<T>(nint node, nint from, nint to)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Drives an <see cref="IBandStep"/>.</summary>
internal static class BandSteps
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<TStep>(ref TStep step, in Band band)
        where TStep : struct, IBandStep
    {
        nint whole = VectorWidth.Lanes > 1 ? band.Count & -VectorWidth.Lanes : 0;
        if (VectorWidth.Lanes == 8)
        {
            step.Run<Lanes512>(band.Node, 0, whole);
        }
        else if (VectorWidth.Lanes == 4)
        {
            step.Run<Lanes256>(band.Node, 0, whole);
        }
        else if (VectorWidth.Lanes == 2)
        {
            step.Run<Lanes128>(band.Node, 0, whole);
        }

        if (whole < band.Count)
        {
            step.Run<Lanes64>(band.Node, whole, band.Count);
        }
    }
}
