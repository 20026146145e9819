using System.Numerics;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>The datatype and dataspace messages, which datasets and attributes share.</summary>
internal static class Datatype
{
    private const int Float = 1;
    private const int FixedText = 3;
    private const int Enumeration = 8;
    private const int Variable = 9;

    public static bool IsVariable(Cursor type) => (type.Byte() & 15) == Variable;

    public static bool IsCharacter(Cursor type) => (type.Byte() & 15) == FixedText && type.Skip(3).Number(4) == 1;

    /// <summary>The bytes of one value.</summary>
    public static long SizeOf(Cursor type) => type.Skip(4).Number(4);

    /// <summary>Texts, or numbers of any form, as a list. Null for anything else.</summary>
    public static Array? ValuesIn(HdfFile file, Func<Cursor> typeOf, Cursor data, long count)
    {
        Cursor type = typeOf();
        int kind = type.Byte() & 15;
        long bits = type.Number(3);
        long size = type.Number(4);
        IEnumerable<int> items = Enumerable.Range(0, (int)Math.Min(count, data.Left));

        // An enumeration, such as h5py's bool, is followed by the type of its numbers.
        if (NumberIn(kind == Enumeration ? type : typeOf()) is NumberType number)
        {
            return number.ToList(data.Take(checked(count * number.Size)).Span);
        }

        string NextText()
        {
            Cursor text = kind == FixedText ? data.Part(size) : Heaps.NextList(file, data);
            return text.Text(text.Left);
        }

        bool isText = (kind == FixedText && size > 0) || (kind == Variable && (bits & 15) == 1);
        return isText ? items.Select(_ => NextText()).ToArray()
            : kind == Float && size <= 16 ? items.Select(_ => AnyFloat(typeOf(), data.Take(size).Span)).ToArray()
            : null;
    }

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

    /// <summary>A number of any floating-point form, such as a long double, from the places of its fields.</summary>
    private static double AnyFloat(Cursor type, ReadOnlySpan<byte> bytes)
    {
        int flags = type.Skip(1).Byte();
        int signPlace = type.Byte();
        BigInteger pattern = new(bytes, isUnsigned: true, isBigEndian: (flags & 1) != 0);
        double Field(int place, int length) => (double)((pattern >> place) & ((BigInteger.One << length) - 1));

        double exponent = Field(type.Skip(9).Byte(), type.Byte());
        (int mantissaPlace, int mantissaLength) = (type.Byte(), type.Byte());
        double fraction = Math.ScaleB(Field(mantissaPlace, mantissaLength), -mantissaLength);
        bool impliesOne = ((flags >> 4) & 3) == 2 && exponent > 0;
        double size = Math.ScaleB(
            impliesOne ? 1 + fraction : 2 * fraction,
            (int)(Math.Max(exponent, 1) - type.Number(4))
        );
        return Field(signPlace, 1) == 0 ? size : -size;
    }
}
