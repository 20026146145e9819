using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Checks;

/// <summary>
/// Checks on arguments. A wrong argument is the caller's bug and throws; bad data in a cell gives a status instead.
/// </summary>
internal static class Guard
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Length<T>(
        ReadOnlySpan<T> span,
        int expected,
        string meaning,
        [CallerArgumentExpression(nameof(span))] string? name = null
    )
    {
        if (span.Length != expected)
        {
            ThrowLength(span.Length, expected, meaning, name);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Field(
        ReadOnlySpan<double> span,
        VelocityGrid grid,
        [CallerArgumentExpression(nameof(span))] string? name = null
    ) => Length(span, grid.Count, "one per node", name);

    /// <summary>Refuses two spans that share memory, where writing one would spoil the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apart(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        [CallerArgumentExpression(nameof(first))] string? firstName = null,
        [CallerArgumentExpression(nameof(second))] string? secondName = null
    )
    {
        if (first.Overlaps(second))
        {
            ThrowOverlap(firstName, secondName);
        }
    }

    public static double Density(double density) => Range(density, 1e-250, 1e250, "The flow's density");

    /// <summary>What an encoder may keep.</summary>
    public static int KeptOrder(int order) => order == Moments.Conserved ? order : Order(order);

    public static int Order(int order) =>
        order is >= 2 and <= 10
            ? order
            : throw new ArgumentException($"Order {order} is not supported: orders run from 2 to 10.");

    /// <summary>Refuses a grid on which moments of some order cannot be closed with so many arrays.</summary>
    public static void Closable(VelocityGrid grid, int order, int arrays)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Order(order);
        for (int axis = 0; axis < 3; axis++)
        {
            if (grid[axis].Count > 1 && grid[axis].Count <= order)
            {
                throw new ArgumentException(
                    $"The v{"xyz"[axis]} axis has too few nodes for order {order}: it has {grid[axis].Count} and needs at least {order + 1}, or exactly 1."
                );
            }
        }

        Memory(grid, arrays);
    }

    /// <summary>The gases that a grid is to cover.</summary>
    public static GasState[] Gases(ReadOnlySpan<GasState> gases)
    {
        static bool IsSound(GasState gas) =>
            gas.Temperature > 0 && double.IsFinite(gas.Temperature + gas.Velocity.X + gas.Velocity.Y + gas.Velocity.Z);
        GasState[] all = gases.ToArray();
        return all.Length > 0 && all.All(IsSound)
            ? all
            : throw new ArgumentException(
                "A grid needs at least one gas to cover. Every temperature must be positive, and every value finite.",
                nameof(gases)
            );
    }

    public static void ThreeAxes(VelocityPieces pieces, string who)
    {
        ArgumentNullException.ThrowIfNull(pieces);
        if (Enumerable.Range(0, 3).Any(axis => pieces.Grid[axis].Count == 1))
        {
            throw new ArgumentException(
                $"{who} needs several nodes along vx, vy and vz, but its grid is {pieces.Grid}."
            );
        }
    }

    public static int IndexOf(Axis axis) =>
        axis is >= Axis.X and <= Axis.Z
            ? (int)axis
            : throw new ArgumentOutOfRangeException(nameof(axis), axis, "The axis must be X, Y or Z.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Range(double value, double least, double most, string what)
    {
        if (!(value >= least && value <= most))
        {
            ThrowRange(value, least, most, what);
        }

        return value;
    }

    /// <summary>Refuses a solver whose arrays cannot fit, before any is allocated.</summary>
    public static void Memory(VelocityGrid grid, int arrays)
    {
        double needed = 8.0 * arrays * grid.Count;
        if (needed > 1e8 && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is long available && needed > available)
        {
            throw new InsufficientMemoryException(
                FormattableString.Invariant(
                    $"A grid of {grid} nodes is too large: the solver needs {needed / 1e9:0.0} GB of memory, and {available / 1e9:0.0} GB is available."
                )
            );
        }
    }

    /// <summary>Refuses a field with NaN or Inf before any library sees it.</summary>
    public static FieldRange Finite(ReadOnlySpan<double> f, VelocityGrid grid)
    {
        FieldRange range = Fields.Survey(f);
        for (int node = 0; !range.IsFinite; node++)
        {
            if (!double.IsFinite(f[node]))
            {
                int row = node / grid.X.Count;
                throw new ArgumentException(
                    FormattableString.Invariant(
                        $"The value at [ix, iy, iz] = [{node % grid.X.Count}, {row % grid.Y.Count}, {row / grid.Y.Count}] is {f[node]}, but all must be finite."
                    )
                );
            }
        }

        return range;
    }

    [DoesNotReturn]
    private static void ThrowLength(int actual, int expected, string meaning, string? name) =>
        throw new ArgumentException($"Expected {expected} values ({meaning}), but got {actual}.", name);

    [DoesNotReturn]
    public static void ThrowOverlap(string? first, string? second) =>
        throw new ArgumentException($"The arrays {first} and {second} overlap, but each needs memory of its own.");

    [DoesNotReturn]
    private static void ThrowRange(double value, double least, double most, string what) =>
        throw new ArgumentException(
            most == double.MaxValue
                ? FormattableString.Invariant($"{what} is {value}, but it must be finite and at least {least}.")
                : FormattableString.Invariant($"{what} is {value}, but it must be from {least} to {most}.")
        );
}
