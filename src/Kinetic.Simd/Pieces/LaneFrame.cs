using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>
/// The variables ξ = (v − centre)/scale of each lane, in which its moments and its background have unit density, no
/// mean and unit spread. It is always in doubles, since central moments are small differences of raw ones.
/// </summary>
internal sealed unsafe class LaneFrame<T>
    where T : unmanaged, IRegister<T>
{
    private readonly PiecePlan _plan;
    private readonly Monomials _next;
    private readonly int[] _unknownsInAll;
    private readonly int[] _squares;

    public LaneFrame(Arena arena, PiecePlan plan)
    {
        _plan = plan;
        _next = new Monomials(plan.Axes, plan.Order + 1);
        _unknownsInAll = Array.ConvertAll(plan.Unknowns.All, plan.Next.IndexOf);
        _squares = Array.ConvertAll(plan.Axes, axis => plan.Unknowns.IndexOf(Powers.Along(axis, 2)));
        Centre = arena.Take<T>(3);
        MinusCentre = arena.Take<T>(3);
        Scale = arena.Take<T>(3);
        InverseScale = arena.Take<T>(3);
        Target = arena.Take<T>(plan.Unknowns.Count);
        Units = arena.Take<T>(_next.Count);
        InverseUnits = arena.Take<T>(plan.Unknowns.Count);
    }

    public T* Centre { get; }

    public T* MinusCentre { get; }

    /// <summary>Only an axis that has entropy is scaled.</summary>
    public T* Scale { get; }

    public T* InverseScale { get; }

    /// <summary>The standardised moments of the gas and its background, one for each unknown.</summary>
    public T* Target { get; }

    /// <summary>A central moment over the standardised one, for each unknown and those of the next order. The first is the density.</summary>
    public T* Units { get; }

    public T* InverseUnits { get; }

    /// <param name="moments">Each lane's.</param>
    /// <param name="background">The density of its background.</param>
    /// <param name="piece">Its <see cref="PieceNodes.Column"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(T* moments, T background, T* piece)
    {
        T* target = Target;
        T* inverseUnits = InverseUnits;
        int[] places = _unknownsInAll;
        for (int k = 0; k < places.Length; k++)
        {
            target[k] = T.MulAdd(background, piece[PieceNodes.BackgroundRow + places[k]], moments[places[k]]);
        }

        T density = target[0];
        T perDensity = T.Splat(1) / density;
        for (int axis = 0; axis < 3; axis++)
        {
            Centre[axis] =
                T.MulAdd(background, piece[PieceNodes.BackgroundRow + 1 + axis], moments[1 + axis]) * perDensity;
            MinusCentre[axis] = default(T) - Centre[axis];
        }

        _plan.Unknowns.ShiftMoments(target, MinusCentre);
        for (int slot = 0; slot < _squares.Length; slot++)
        {
            int axis = _plan.Axes[slot];
            T least = piece[axis];
            Scale[axis] = T.Sqrt(T.Max(target[_squares[slot]] * perDensity, least * least));
            InverseScale[axis] = T.Splat(1) / Scale[axis];
        }

        _next.Evaluate(density, Scale, Units);
        _plan.Unknowns.Evaluate(perDensity, InverseScale, InverseUnits);
        for (int k = 0; k < places.Length; k++)
        {
            target[k] *= inverseUnits[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Standardise(int axis, T velocity) => (velocity + MinusCentre[axis]) * InverseScale[axis];
}
