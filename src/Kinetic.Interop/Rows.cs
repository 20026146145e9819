using System.Runtime.CompilerServices;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>A row for each cell. Together they may be longer than a span can be.</summary>
internal readonly unsafe struct Rows
{
    private readonly double* _values;
    private readonly int _width;
    private readonly long _stride;

    public Rows(
        double* values,
        nuint length,
        int cells,
        int width,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        Require(values, length, name);
        if (length != (ulong)cells * (ulong)width)
        {
            throw new ArgumentException(
                $"Expected {width} values of {name} for each of {cells} cells, but got {length} in all."
            );
        }

        _values = values;
        _width = width;
        _stride = width;
    }

    private Rows(double* values, int width)
    {
        _values = values;
        _width = width;
    }

    public Span<double> this[int cell] => new(_values + (cell * _stride), _width);

    /// <summary>Rows whose width is whatever the length makes it.</summary>
    public static Rows Even(
        double* values,
        nuint length,
        int cells,
        [CallerArgumentExpression(nameof(values))] string name = ""
    ) => new(values, length, cells, checked((int)(length / (nuint)Math.Max(cells, 1))), name);

    /// <summary>A row for each cell, or one that all share.</summary>
    public static Rows EachOrOne(
        double* values,
        nuint length,
        int cells,
        int width,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        Require(values, length, name);
        return length == (nuint)width ? new(values, width) : new(values, length, cells, width, name);
    }
}
