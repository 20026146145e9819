using System.Runtime.CompilerServices;

namespace Kinetic.IO.Storage;

/// <summary>
/// What stored numbers mean, by the conventions of netCDF: a scale, an offset, and marks for no data.
/// </summary>
internal sealed record Packing(double Scale, double Offset, double[] Fills)
{
    private const double NetCdfFill = 9.969209968386869e36;
    private const double CdfFill = -1e31;

    /// <summary>These two marks outlive the conversion of a file, so they count in any format.</summary>
    public static Packing Plain { get; } = new(1, 0, [NetCdfFill, CdfFill, (float)CdfFill]);

    /// <param name="type">The stored one.</param>
    /// <param name="attribute">The numbers in an attribute of the array, or none.</param>
    /// <param name="isNetCdf">Whether integers that were never written hold netCDF's default fill.</param>
    /// <exception cref="FormatException">The scale or the offset is not one finite number.</exception>
    public static Packing Of(NumberType type, Func<string, double[]> attribute, bool isNetCdf)
    {
        double One(string name, double usual) =>
            attribute(name) switch
            {
                [] => usual,
                [double value] when double.IsFinite(value) => value,
                _ => throw new FormatException($"its {name} is not one finite number"),
            };

        double offset = One("add_offset", 0);
        double[] declared = attribute("_FillValue") is [] && isNetCdf ? DefaultFill(type) : attribute("_FillValue");
        double[] marks = [.. declared, .. attribute("missing_value"), .. attribute("FILLVAL")];

        // A mark may have more digits than the values. A mark of 0 means empty bins, which are data.
        IEnumerable<double> fills = marks
            .Select(mark => type is { IsFloat: true, Size: 4 } ? (float)mark : mark)
            .Where(mark => mark != 0 || offset != 0);
        return new Packing(One("scale_factor", 1), offset, [.. Plain.Fills, .. fills]);
    }

    /// <summary>Turns stored numbers into values.</summary>
    /// <param name="values">The numbers.</param>
    /// <param name="missing">What takes the place of a fill value or NaN, if anything may.</param>
    /// <returns>The index of the first that has no finite value, which is left as it was; or −1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Unpack(Span<double> values, double? missing)
    {
        double leastFill = Fills.Min(Math.Abs);
        bool isScaled = Scale != 1 || Offset != 0;
        for (int i = 0; i < values.Length; i++)
        {
            double stored = values[i];
            double value = isScaled ? (stored * Scale) + Offset : stored;
            if (!(Math.Abs(stored) < leastFill) && (double.IsNaN(stored) || Fills.Contains(stored)))
            {
                value = missing ?? double.NaN;
            }

            if (!double.IsFinite(value))
            {
                return i;
            }

            values[i] = value;
        }

        return -1;
    }

    public override string ToString() =>
        Scale != 1 || Offset != 0 ? FormattableString.Invariant($", times {Scale:g7} plus {Offset:g7}") : "";

    private static double[] DefaultFill(NumberType type) =>
        (type.Kind, type.Size) switch
        {
            ('i', > 1) => [1 - Math.ScaleB(1, (8 * type.Size) - 1)],
            ('u', > 1) => [Math.ScaleB(1, 8 * type.Size) - 1],
            _ => [],
        };
}
