using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.Native.Backends;

/// <summary>
/// A column-major view of a span. It is checked once, here, because LAPACK ends the process on a bad size.
/// </summary>
internal readonly ref struct Matrix
{
    public Matrix(ReadOnlySpan<double> values, int rows, int columns)
        : this(values, rows, columns, rows) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix(ReadOnlySpan<double> values, int rows, int columns, int stride)
    {
        if (rows < 1 || columns < 1 || stride < rows || ((long)stride * (columns - 1)) + rows > values.Length)
        {
            ThrowBadShape(values.Length, rows, columns, stride);
        }

        // One type serves inputs and outputs; an operation writes only to the arguments that its contract names.
        Values = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(values), values.Length);
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public Span<double> Values { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public ref double this[int row, int column] => ref Values[row + (column * Stride)];

    public Span<double> Column(int column) => Values.Slice(column * Stride, Rows);

    public ref double GetPinnableReference() => ref MemoryMarshal.GetReference(Values);

    [DoesNotReturn]
    private static void ThrowBadShape(int length, int rows, int columns, int stride) =>
        throw new ArgumentException($"{length} values do not hold a {rows} × {columns} matrix with stride {stride}.");
}
