using System.Text;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Labels;

/// <summary>Which names and attributes a file can hold, so that HDF5 and netCDF both read it right.</summary>
internal static class LabelRules
{
    /// <summary>The name of the array.</summary>
    public const string Values = "f";

    /// <summary>The group that holds what only Kinetic reads.</summary>
    public const string OwnGroup = "kinetic";

    /// <summary>The one mark of missing values that is kept: that of integers which no double holds.</summary>
    public const string Fill = "_FillValue";

    public const int MostAttributes = 1000;
    public const int MostValues = 1 << 25;

    // An HDF5 message holds under 64 kB, in which a text of a list takes 16 bytes.
    private const int MostAttributeBytes = 60_000;
    private const int MostNameBytes = 256;

    private static readonly string[] References =
    [
        "ancillary_variables",
        "cell_measures",
        "climatology",
        "formula_terms",
        "geometry",
        "grid_mapping",
    ];

    private static readonly string[] Structure =
    [
        "CLASS",
        "REFERENCE_LIST",
        "DIMENSION_LIST",
        "DIMENSION_LABELS",
        "kinetic_format",
        "_Encoding",
        "_NCProperties",
        "_Netcdf4Coordinates",
        "_Netcdf4Dimid",
        "_nc3_strict",
        Relations.Auxiliaries,
        Relations.Weights,
        Relations.VelocityAxis,
    ];

    /// <summary>Whether an attribute describes how a file is laid out, or would change how its values are read.</summary>
    public static bool IsReserved(string attribute, bool ofCoordinate) =>
        attribute.StartsWith('_') || IsOfStorage(attribute, ofCoordinate);

    /// <summary>Whether a reader has used an attribute up, so that nothing is lost with it.</summary>
    public static bool IsOfStorage(string attribute, bool ofCoordinate) =>
        Structure.Contains(attribute)
        || (ofCoordinate && attribute == "NAME")
        || Packing.Attributes.Contains(attribute)
        || OpenPmd.Attributes.Contains(attribute);

    /// <summary>The arrays that an attribute names, by the CF conventions. A word that ends in a colon is a key.</summary>
    public static IEnumerable<string> ReferencesIn(string attribute, IEnumerable<string> texts) =>
        References.Contains(attribute)
            ? texts
                .SelectMany(text => text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(word => attribute == "grid_mapping" || !word.EndsWith(':'))
                .Select(word => word.TrimEnd(':'))
            : [];

    /// <summary>Whether netCDF allows a name.</summary>
    public static bool IsName(string? name) =>
        !string.IsNullOrEmpty(name)
        && Encoding.UTF8.GetByteCount(name) <= MostNameBytes
        && (char.IsLetterOrDigit(name[0]) || name[0] == '_' || !char.IsAscii(name[0]))
        && !char.IsWhiteSpace(name[^1])
        && !name.Any(letter => letter == '/' || char.IsControl(letter));

    /// <summary>The nearest name that is allowed and not taken. It is then taken.</summary>
    public static string Claim(string name, HashSet<string> taken)
    {
        string mended = string.Concat(
            name.Take(MostNameBytes / 4)
                .Select(letter => letter == '/' || char.IsControl(letter) || char.IsWhiteSpace(letter) ? '_' : letter)
        );
        string free =
            IsName(name) && !name.Any(char.IsWhiteSpace) ? name
            : IsName(mended) ? mended
            : "_" + mended;
        while (free is Values or OwnGroup || !taken.Add(free))
        {
            free += "_";
        }

        return free;
    }

    /// <summary>The value of an attribute as a list of texts or of numbers; or null if it is neither, or is too long.</summary>
    public static Array? ListOf(object? value)
    {
        Array? list = value switch
        {
            Array array => array,
            string text => new[] { text },
            double number => new[] { number },
            float number => new[] { number },
            long number => new[] { number },
            int number => new[] { number },
            short number => new[] { number },
            sbyte number => new[] { number },
            ulong number => new[] { number },
            uint number => new[] { number },
            ushort number => new[] { number },
            byte number => new[] { number },
            bool flag => new[] { (sbyte)(flag ? 1 : 0) },
            _ => null,
        };
        return
            list is not null
            && IsPlain(list)
            && (long)list.Length * (NumberType.Of(list)?.Size ?? 16) <= MostAttributeBytes
            ? list
            : null;
    }

    /// <summary>Whether it is a flat list of numbers, or of texts that C can hold.</summary>
    public static bool IsPlain(Array list) =>
        list is string?[] texts
            ? texts.All(text => text?.Contains('\0', StringComparison.Ordinal) == false)
            : NumberType.Of(list) is not null;

    /// <summary>The names that the dimensions have unless they are given others.</summary>
    public static string[] UsualNames(ArrayLayout layout) =>
        layout.Merge(layout.CellShape.Select((_, i) => layout.CellShape.Length == 1 ? "cell" : $"cell_{i}"), axis =>
            $"v{"xyz"[axis]}"
        );
}
