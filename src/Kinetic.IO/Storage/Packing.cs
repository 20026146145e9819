using System.Runtime.CompilerServices;
using Kinetic.IO.Files;

namespace Kinetic.IO.Storage;

/// <summary>
/// What stored numbers mean, by the conventions of netCDF, CF and openPMD: a scale, an offset, and marks for no data.
/// </summary>
internal sealed record Packing(double Scale, double Offset, double[] Fills)
{
    private const double NetCdfFill = 9.969209968386869e36;
    private const double CdfFill = -1e31;

    /// <summary>These two marks outlive the conversion of a file, so they count in any format.</summary>
    public static Packing Plain { get; } = new(1, 0, [NetCdfFill, CdfFill, (float)CdfFill]);

    /// <summary>For values that are what they are.</summary>
    public static Packing None { get; } = new(1, 0, []);

    /// <summary>The attributes that say what stored numbers mean. Once applied, they no longer hold.</summary>
    public static IReadOnlyList<string> Attributes { get; } =
    [
        "scale_factor",
        "add_offset",
        "unitSI",
        "_Unsigned",
        "_FillValue",
        "missing_value",
        "FILLVAL",
        "valid_range",
        "valid_min",
        "valid_max",
        "VALIDMIN",
        "VALIDMAX",
    ];

    public bool IsScaled => Scale != 1 || Offset != 0;

    /// <summary>Stored numbers outside this range mark missing data too.</summary>
    public (double Least, double Most) Valid { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A stored type, with the sign that <c>_Unsigned</c> gives it.</summary>
    public static NumberType TypeOf(NumberType stored, AttributeSet attributes) =>
        stored.IsFloat || !attributes.Has("_Unsigned")
            ? stored
            : stored with
            {
                Kind = IsUnsigned(attributes) ? 'u' : 'i',
            };

    /// <param name="stored">The type that the file declares.</param>
    /// <param name="attributes">The array's.</param>
    /// <param name="isNetCdf">Whether integers that were never written hold netCDF's default fill.</param>
    /// <param name="fill">HDF5's own fill value, which the unwritten part of a chunk holds.</param>
    /// <exception cref="AttributeFault">An attribute does not have the numbers that it needs.</exception>
    public static Packing Of(NumberType stored, AttributeSet attributes, bool isNetCdf, double fill = 0)
    {
        NumberType type = TypeOf(stored, attributes);
        double? One(string name) =>
            attributes.Numbers(name) switch
            {
                [] => null,
                [double value] when double.IsFinite(value) => value,
                _ => throw new AttributeFault(name, "is not one finite number"),
            };

        // A mark may have more digits than the values, or the declared sign in place of the true one.
        double span = Math.ScaleB(1, 8 * type.Size);
        double AsStored(double mark) =>
            type is { IsFloat: true, Size: 4 } ? (float)mark
            : type == stored ? mark
            : type.Kind == 'u' ? (mark < 0 ? mark + span : mark)
            : (mark >= span / 2 ? mark - span : mark);

        double scale = One("scale_factor") ?? 1;
        double offset = One("add_offset") ?? 0;
        double[] declared =
            isNetCdf && !attributes.Has("_FillValue") ? DefaultFill(stored) : attributes.Numbers("_FillValue");

        // HDF5's fill may be a value that the data has too, unless no distribution would. A mark of 0 means empty bins.
        double[] unwritten = fill is < 0 or > 1e20 ? [fill] : [];
        double[] marks =
        [
            .. declared,
            .. unwritten,
            .. attributes.Numbers("missing_value"),
            .. attributes.Numbers("FILLVAL"),
        ];
        IEnumerable<double> fills = marks
            .Select(AsStored)
            .Where(mark => !double.IsNaN(mark) && (mark != 0 || offset != 0));

        // A range is of the stored numbers, unless it is floats beside packed integers.
        (string rangeName, double[] range) = ReadRange(attributes);
        bool isUnpacked = !type.IsFloat && attributes.IsFloat(rangeName) && (scale != 1 || offset != 0);
        double[] valid = Array.ConvertAll(range, end =>
            isUnpacked ? Math.Round((end - offset) / scale) : AsStored(end)
        );
        double unit = One("unitSI") ?? 1;
        return new Packing(scale * unit, offset * unit, [.. Plain.Fills, .. fills])
        {
            Valid = isUnpacked ? (valid.Min(), valid.Max()) : (valid[0], valid[1]),
        };
    }

    /// <summary>Why a stored number has no value, for a message.</summary>
    public string Fault(double stored) =>
        stored < Valid.Least || stored > Valid.Most
            ? FormattableString.Invariant(
                $"which is outside the valid range {Valid.Least:g7} to {Valid.Most:g7}, and so is missing data. Say what to put there with --missing"
            )
        : double.IsNaN(stored) ? "which marks missing data, or was never written. Say what to put there with --missing"
        : Fills.Contains(stored) ? "which marks missing data. Say what to put there with --missing"
        : "but all must be finite";

    /// <summary>Turns stored numbers into values.</summary>
    /// <param name="values">The numbers.</param>
    /// <param name="missing">What takes the place of a fill value or NaN, if anything may.</param>
    /// <returns>The index of the first that has no finite value, which is left as it was; or −1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Unpack(Span<double> values, double? missing)
    {
        double leastFill = Fills.Select(Math.Abs).Append(double.PositiveInfinity).Min();
        (double least, double most) = Valid;
        bool isScaled = IsScaled;
        for (int i = 0; i < values.Length; i++)
        {
            double stored = values[i];
            double value = isScaled ? (stored * Scale) + Offset : stored;
            if (!(stored >= least && stored <= most) || (Math.Abs(stored) >= leastFill && Fills.Contains(stored)))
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
        IsScaled ? FormattableString.Invariant($", times {Scale:g7} plus {Offset:g7}") : "";

    private static bool IsUnsigned(AttributeSet attributes) =>
        attributes.Texts("_Unsigned").FirstOrDefault()?.ToLowerInvariant() switch
        {
            "true" or "yes" => true,
            "false" or "no" => false,
            _ when attributes.Numbers("_Unsigned") is [0 or 1] and [double flag] => flag == 1,
            _ => throw new AttributeFault("_Unsigned", "is neither true nor false"),
        };

    private static (string Name, double[] Range) ReadRange(AttributeSet attributes)
    {
        if (attributes.Numbers("valid_range") is { Length: > 0 } range)
        {
            return range is [double least, double most] && !double.IsNaN(least - most)
                ? ("valid_range", range)
                : throw new AttributeFault("valid_range", "is not two numbers");
        }

        // The names in capitals are those of spacecraft CDF files, which may repeat an end for each component.
        (string Name, double Value) End(double usual, params string[] names) =>
            Array.Find(names, name => attributes.Numbers(name).Length > 0) is not string name ? ("", usual)
            : attributes.Numbers(name).Distinct().ToArray() is [double value] && !double.IsNaN(value) ? (name, value)
            : throw new AttributeFault(name, "is not one number for all the values");
        (string lowName, double low) = End(double.NegativeInfinity, "valid_min", "VALIDMIN");
        (string highName, double high) = End(double.PositiveInfinity, "valid_max", "VALIDMAX");
        return (highName.Length > 0 ? highName : lowName, [low, high]);
    }

    private static double[] DefaultFill(NumberType type) =>
        (type.Kind, type.Size) switch
        {
            ('i', > 1) => [1 - Math.ScaleB(1, (8 * type.Size) - 1)],
            ('u', > 1) => [Math.ScaleB(1, 8 * type.Size) - 1],
            _ => [],
        };
}
