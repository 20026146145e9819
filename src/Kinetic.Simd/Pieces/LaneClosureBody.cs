using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>The one body of <see cref="LaneClosure"/>, for every width and both precisions.</summary>
/// <typeparam name="TWide">Doubles, for raw moments.</typeparam>
/// <typeparam name="T">As many doubles or floats, for Newton's method.</typeparam>
internal sealed unsafe class LaneClosure<TWide, T> : LaneClosure
    where TWide : unmanaged, IRegister<TWide>
    where T : unmanaged, IRegister<T>
{
    private readonly LaneFrame<TWide> _frame;
    private readonly LaneNewton<T> _newton;
    private readonly LaneState<TWide, T> _state;
    private readonly LaneMoments<TWide, T>[] _sets;
    private readonly LaneBackground<TWide> _backgroundSums;
    private readonly TWide* _constants;
    private readonly TWide* _background;
    private readonly TWide* _weight;
    private readonly TWide* _face;
    private readonly TWide* _scratch;
    private readonly T* _linear;

    public LaneClosure(PiecePlan plan)
        : base(plan, T.Count)
    {
        _frame = new LaneFrame<TWide>(Arena, plan);
        _newton = new LaneNewton<T>(Arena, plan);
        _state = new LaneState<TWide, T>(Arena, plan, _frame, _newton);
        _sets = [new(Arena, plan, plan.Order, _frame, _newton), new(Arena, plan, order: 1, _frame, _newton)];
        _constants = Arena.Take<TWide>(PieceNodes.RowsOf(plan));
        _backgroundSums = new LaneBackground<TWide>(Arena, plan, _constants);
        _background = Arena.Take<TWide>(1);
        _weight = Arena.Take<TWide>(4);
        _face = Arena.Take<TWide>(2);
        _scratch = Arena.Take<TWide>(plan.MostNodes.Max() + 1);
        _linear = Arena.Take<T>(4);
        Constants = RowsAt(_constants);
        Backgrounds = RowsAt(_background);
        States = RowsAt(_state.Rows);
        Weight = RowsAt(_weight);
        Face = RowsAt(_face);
    }

    public override LaneRows Given(MomentSet set) => RowsAt(_sets[(int)set].Given);

    public override LaneRows Weighted(MomentSet set) => RowsAt(_sets[(int)set].Weighted);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(int lanes, double tolerance, int mostSweeps)
    {
        _frame.Fit(_sets[0].Given, *_background, _constants);
        T unit = PlaceNodes(lanes);
        _backgroundSums.IsStale = true;
        for (int k = 0; k < Plan.Unknowns.Count; k++)
        {
            _newton.Target[k] = Narrow(_frame.Target[k]);
        }

        _state.Read();
        double* duals = (double*)_scratch;
        double* densities = (double*)_frame.Units;
        T.Store(duals, _newton.Dual());
        for (int lane = 0; lane < T.Count; lane++)
        {
            Searches[lane] =
                lane < lanes && densities[lane] > 0
                    ? LineSearch.From(duals[lane], PieceIn(lane).LeastEntropy)
                    : default;
        }

        _newton.Solve(Searches, tolerance, mostSweeps, unit);
        _state.Write();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fit(MomentSet set, bool hasBackground) =>
        _sets[(int)set].Fit(hasBackground ? *_background : default, _constants + PieceNodes.BackgroundRow);

    public override void DropBackgrounds(double most)
    {
        double* squares = (double*)_scratch;
        T.Store(squares, _sets[0].Fit(default, _constants + PieceNodes.BackgroundRow) * _newton.Sweep.Sums[0]);
        for (int lane = 0; lane < T.Count; lane++)
        {
            // The mean of δp takes the background's mass out.
            double loss = (((double*)_frame.Units)[lane] * (squares[lane] - 1)) + (2 * Backgrounds[0, lane]);
            Backgrounds[0, lane] = loss <= most ? 0 : Backgrounds[0, lane];
        }
    }

    public override void FindNext(MomentSet set) => _sets[(int)set].FindNext();

    public override LaneRows FindFlux(MomentSet set)
    {
        _sets[(int)set].FindFlux(_weight + 1);
        return RowsAt(_sets[(int)set].Flux);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void FindWeighted(MomentSet set, bool hasBackground)
    {
        _sets[(int)set].FindWeighted();
        if (hasBackground)
        {
            _backgroundSums.Subtract(*_background, _weight, _sets[(int)set].Weighted);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SumWeighted(int? faceAxis)
    {
        // Along an axis with no entropy the weight may have a slope only if all the gas is on one node, its centre.
        TWide constant = _weight[0];
        for (int axis = 0; axis < 3; axis++)
        {
            constant = TWide.MulAdd(_weight[1 + axis], _frame.Centre[axis], constant);
        }

        _linear[0] = Narrow(constant);
        for (int slot = 0; slot < Plan.Axes.Length; slot++)
        {
            _linear[1 + slot] = Narrow(_weight[1 + Plan.Axes[slot]] * _frame.Scale[Plan.Axes[slot]]);
        }

        if (faceAxis is int across)
        {
            *_scratch = _frame.Standardise(across, _face[0]);
            _newton.Sweep.RunWeightedAt(Plan.Axes.IndexOf(across), (double*)_scratch, (double*)(_face + 1), _linear);
        }
        else
        {
            _newton.Sweep.RunWeighted(_linear);
        }
    }

    public override LaneRows Plane(int plane, out int pitch)
    {
        _newton.Sweep.SetExponent(_newton.Multipliers);
        _newton.Sweep.FillPlane(plane);
        pitch = _newton.Sweep.Axes[0].Count;
        return T.IsSingle ? throw new NotSupportedException() : new((double*)_newton.Sweep.Plane, T.Count);
    }

    private static LaneRows RowsAt(TWide* registers) => new((double*)registers, T.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Narrow(TWide value) => Conversion.Convert<TWide, T>(value);

    /// <summary>Standardises each lane's nodes, and returns the product of its scales in weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T PlaceNodes(int lanes)
    {
        TWide* nodes = _constants + PieceNodes.BackgroundRow + Plan.Next.Count;
        TWide volume = TWide.Splat(1);
        for (int slot = 0; slot < Plan.Axes.Length; slot++)
        {
            int axis = Plan.Axes[slot];
            int count = 0;
            for (int lane = 0; lane < lanes; lane++)
            {
                count = Math.Max(count, PieceIn(lane).Counts[slot]);
            }

            for (int i = 0; i < count; i++)
            {
                _scratch[i] = _frame.Standardise(axis, nodes[i]);
            }

            TWide* weights = nodes + Plan.MostNodes[slot];
            _newton.Sweep.Axes[slot].Set(count, (double*)_scratch, (double*)weights);
            volume *= _frame.Scale[axis] * TWide.Splat(Plan.WeightPerSpeed[axis]);
            _backgroundSums.Counts[slot] = count;
            nodes = weights + (2 * Plan.MostNodes[slot]);
        }

        return Narrow(volume);
    }
}
