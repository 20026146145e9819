using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>The datatype and dataspace messages, which datasets and attributes share.</summary>
internal static class Datatype
{
    /// <summary>Null unless it is a plain integer or an IEEE number.</summary>
    public static NumberType? NumberIn(Cursor type)
    {
        int kind = type.Byte() & 15;
        long bits = type.Number(3);
        long size = type.Number(4);
        if (kind > 1 || type.Short() != 0 || type.Short() != 8 * size)
        {
            return null;
        }

        bool isBigEndian = (bits & 1) != 0;
        if (kind == 0)
        {
            return NumberType.Of((bits & 8) != 0 ? 'i' : 'u', size, isBigEndian);
        }

        // The place and size of the exponent, those of the mantissa, and the bias.
        (int, int, int, int, long) fields = (type.Byte(), type.Byte(), type.Byte(), type.Byte(), type.Number(4));
        bool isIeee =
            (size, fields) is (2, (10, 5, 0, 10, 15)) or (4, (23, 8, 0, 23, 127)) or (8, (52, 11, 0, 52, 1023));
        return isIeee && (bits & 0x40) == 0 ? NumberType.Of('f', size, isBigEndian) : null;
    }

    /// <summary>What a type that is not plain numbers is, for people.</summary>
    public static string Describe(Cursor type) =>
        (type.Byte() & 15, type.Short()) switch
        {
            (6, 2) or (11, _) => "complex",
            (6, _) => "compound",
            (3 or 9, _) => "text or lists",
            (8, _) => "an enumeration",
            _ => "of an unusual type",
        };

    /// <summary>
    /// The dimensions and their limits, which may be <see cref="Cursor.Undefined"/>. Empty space has one of 0.
    /// </summary>
    public static (long[] Shape, long[] Limits) SpaceIn(Cursor space)
    {
        int version = space.Byte();
        int rank = space.Byte();
        bool hasLimits = (space.Byte() & 1) != 0;
        bool isNull = space.Byte() == 2 && version > 1;
        space.Skip(version == 1 ? 4 : 0);
        long[] shape = isNull ? [0] : Cursor.Repeat(rank, space.Length);
        long[] limits = hasLimits && !isNull ? Cursor.Repeat(rank, space.Length) : shape;
        bool isSound = shape
            .Zip(limits)
            .All(size => size.First >= 0 && (size.First <= size.Second || size.Second == Cursor.Undefined));
        return isSound ? (shape, limits) : throw new FormatException("a dimension is beyond its own limit");
    }
}
