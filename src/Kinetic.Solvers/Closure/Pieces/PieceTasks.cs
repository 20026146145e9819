using Kinetic.Solvers.Closure.Forces;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Pieces;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>All that a flow's closure does on pieces, for a few cells at once.</summary>
internal sealed class PieceTasks
{
    private readonly PieceSetup _setup;
    private readonly PiecesCloser _fluxes;
    private readonly PieceForces _forces;
    private readonly PieceDistributions _distributions;

    /// <param name="setup">The settings.</param>
    /// <param name="count">The most cells in one call.</param>
    /// <param name="profiler">Told of the work.</param>
    public PieceTasks(PieceSetup setup, int count, Profiler profiler)
    {
        PieceSolver usual = new(setup, setup.Axes, count, profiler);
        PieceSolver full = setup.Axes.SequenceEqual(setup.AllAxes) ? usual : new(setup, setup.AllAxes, count, profiler);
        CellCopies cells = new(setup, count);
        _setup = setup;
        _fluxes = new PiecesCloser(setup, usual, cells, profiler);
        _forces = new PieceForces(setup, usual, full, cells, count);
        _distributions = new PieceDistributions(setup, full, cells);
        StateLength = setup.Pieces.Count * usual.StateLength;
    }

    public int StateLength { get; }

    /// <summary>The length that a caller's state should have had: its own, if that is accepted.</summary>
    public int StateLengthLike(long length) =>
        length != StateLength && _setup.IsStateLength(length) ? (int)length : StateLength;

    /// <summary>Refuses arguments that have the wrong shape or overlap, and any bad normal, before a cell is touched.</summary>
    public void Check(in FlowRows rows, int cells)
    {
        int moments = _setup.Pieces.Count * _setup.Count;
        int state = StateLengthLike(rows.States.Width);
        int carried = rows.Carried.Width + rows.CarriedFluxes.Positive.Width > 0 ? _setup.Pieces.CarriedCount : 0;
        int faces = (rows.Normals.Width + 2) / 3;
        int directions = faces > 0 ? faces : _setup.Dimensions;
        static int Vector(int width) => width > 0 ? 3 : 0;
        switch (rows.Task)
        {
            case FlowTask.Fluxes:
                rows.RequireWidths(
                    moments,
                    state,
                    directions * moments,
                    directions * moments,
                    carried,
                    3 * faces,
                    directions * carried,
                    directions * carried
                );
                break;
            case FlowTask.Force:
                rows.RequireWidths(moments, state, Vector(rows.Changes.Width), Vector(rows.Turns.Width), carried);
                break;
            default:
                rows.RequireWidths(moments, 0, _setup.Pieces.Grid.Count);
                break;
        }

        rows.RequireApart(cells);
        for (int cell = 0; cell < cells && faces > 0; cell++)
        {
            for (ReadOnlySpan<double> normals = rows.Normals[cell]; !normals.IsEmpty; normals = normals[3..])
            {
                Normals.Check(Vector3D.Of(normals), _setup.Dimensions);
            }
        }
    }

    public void Run(in FlowRows rows, int first, int end, CancellationToken cancellation)
    {
        switch (rows.Task)
        {
            case FlowTask.Fluxes:
                _fluxes.Close(rows, first, end, cancellation);
                break;
            case FlowTask.Force:
                _forces.Accelerate(rows, first, end, cancellation);
                break;
            default:
                _distributions.Write(rows, first, end, cancellation);
                break;
        }
    }
}
