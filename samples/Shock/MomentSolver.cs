using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Shock;

/// <summary>The moment method: a cell keeps its moments, and the closure gives their fluxes.</summary>
internal sealed class MomentSolver : IShockSolver
{
    private const int Cells = NormalShock.Cells;

    private readonly NormalShock _shock;
    private readonly Maxwellian _maxwellian;
    private readonly double[][] _moments;
    private readonly double[][] _warmStarts;
    private readonly double[] _equilibrium;

    // What crosses each face. Face i is on the left of cell i.
    private readonly double[][] _rightward;
    private readonly double[][] _leftward;

    public MomentSolver(NormalShock shock, int order)
    {
        Closure = new ClosureSolver(shock.Grid, order);
        _shock = shock;
        _maxwellian = new Maxwellian(shock.Grid);
        _moments = Arrays(Cells, Closure.MomentCount);
        _warmStarts = Arrays(Cells, Closure.StateLength);
        _rightward = Arrays(Cells + 1, Closure.MomentCount);
        _leftward = Arrays(Cells + 1, Closure.MomentCount);
        _equilibrium = new double[Closure.MomentCount];
        for (int cell = 0; cell < Cells; cell++)
        {
            _maxwellian.MomentsOf(shock.Start(cell), _moments[cell]);
        }

        double[] outward = new double[Closure.MomentCount];
        _maxwellian.HalfRangeFluxesOf(shock.Upstream, Axis.X, _rightward[0], outward);
        _maxwellian.HalfRangeFluxesOf(shock.Downstream, Axis.X, outward, _leftward[Cells]);
    }

    public ClosureSolver Closure { get; }

    /// <summary>The closures so far that were not as asked. Their fluxes were still usable.</summary>
    public int Failures { get; private set; }

    public int ValuesPerCell => Closure.MomentCount + Closure.StateLength;

    public GasState GasIn(int cell) => GasState.Of(_moments[cell]);

    public void Step()
    {
        for (int cell = 0; cell < Cells; cell++)
        {
            ClosureResult result = Closure.Solve(_moments[cell], state: _warmStarts[cell]);
            Closure.GetHalfRangeFluxes(Axis.X, _rightward[cell + 1], _leftward[cell]);
            Failures += result.Status == ClosureStatus.Converged ? 0 : 1;
        }

        double ratio = _shock.TimeStep / NormalShock.CellSize;
        for (int cell = 0; cell < Cells; cell++)
        {
            double[] moments = _moments[cell];
            for (int i = 0; i < moments.Length; i++)
            {
                moments[i] +=
                    ratio
                    * (_rightward[cell][i] + _leftward[cell][i] - _rightward[cell + 1][i] - _leftward[cell + 1][i]);
            }

            _maxwellian.DiscreteMoments(moments, _equilibrium);
            TensorPrimitives.Lerp<double>(moments, _equilibrium, _shock.Relaxation(moments), moments);
        }
    }

    private static double[][] Arrays(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[length])];
}
