using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Forces;

/// <summary>Every particle's velocity follows dv/ds = change + turn × v, from s = 0 to 1.</summary>
internal readonly record struct Motion(Vector3D Change, Vector3D Turn)
{
    // Below this angle, the series have every digit.
    private const double SmallAngle = 1e-3;

    public bool IsTurning => Turn != default;

    public Motion Over(int steps) => new(Change.Times(1.0 / steps), Turn.Times(1.0 / steps));

    /// <summary>The motion along an axis is its change plus this times v.</summary>
    public Vector3D SlopeAlong(int axis) => Vector3D.Along(axis).Cross(Turn);

    /// <summary>The least and the greatest motion along an axis, in a box of velocities.</summary>
    public (double Least, double Most) RangeAlong(int axis, Vector3D low, Vector3D high)
    {
        Vector3D slope = SlopeAlong(axis);
        Vector3D half = high.Plus(low, -1).Times(0.5);
        double middle = Change[axis] + slope.Dot(low.Plus(half));
        double reach = Math.Abs(slope.X * half.X) + Math.Abs(slope.Y * half.Y) + Math.Abs(slope.Z * half.Z);
        return (middle - reach, middle + reach);
    }

    /// <summary>Moves some moments exactly, for piece after piece.</summary>
    public void Apply(MomentLayout layout, Span<double> moments)
    {
        Span<double> matrix = stackalloc double[9];
        Vector3D shift = IsTurning ? Integrate(matrix) : Change;
        for (; !moments.IsEmpty; moments = moments[layout.Count..])
        {
            Span<double> piece = moments[..layout.Count];
            if (IsTurning)
            {
                Moments.Map(layout, piece, matrix, shift, piece);
            }

            for (int axis = 0; axis < 3 && !IsTurning; axis++)
            {
                if (shift[axis] != 0)
                {
                    layout.ShiftMoments(piece, axis, shift[axis]);
                }
            }
        }
    }

    /// <summary>Writes the rotation by Rodrigues' formula, and returns the shift, which is its mean over s times the change.</summary>
    private Vector3D Integrate(Span<double> matrix)
    {
        double angle = Turn.Length;
        double square = angle * angle;
        bool isSmall = angle < SmallAngle;
        double first = isSmall ? 1 - (square / 6) + (square * square / 120) : Math.Sin(angle) / angle;
        double second = isSmall ? 0.5 - (square / 24) : 2 * Math.Pow(Math.Sin(angle / 2) / angle, 2);
        double third = isSmall ? (1.0 / 6) - (square / 120) : (1 - first) / square;
        for (int column = 0; column < 3; column++)
        {
            Vector3D unit = Vector3D.Along(column);
            Vector3D turned = unit.Plus(Turn.Cross(unit), first).Plus(Turn.Cross(Turn.Cross(unit)), second);
            (matrix[column], matrix[3 + column], matrix[6 + column]) = turned;
        }

        return Change.Plus(Turn.Cross(Change), second).Plus(Turn.Cross(Turn.Cross(Change)), third);
    }
}
