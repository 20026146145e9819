using System.Runtime.CompilerServices;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>A row for each cell. Together they may be longer than a span can be.</summary>
internal readonly unsafe struct Rows
{
    private readonly double* _values;
    private readonly int _width;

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
    }

    public Span<double> this[int cell] => new(_values + ((long)cell * _width), _width);
}
