using System.Buffers.Binary;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The variables of a classic netCDF file: CDF-1, CDF-2 or CDF-5, as Unidata specifies them.</summary>
internal sealed class NetCdfContainer : Container
{
    private const int Text = 2;
    private const int MostItems = 1 << 20;
    private const int MostDimensions = 1024;
    private readonly InputFile _input;
    private readonly int _version;
    private readonly long _recordSize;
    private readonly IReadOnlyList<string> _ignored;
    private readonly AttributeSet _attributes;
    private long _position = 4;

    public NetCdfContainer(InputFile input, IReadOnlyList<string> ignored)
    {
        _input = input;
        _ignored = ignored;
        _version = input.Read(3, 1)[0];
        if (_version is not (1 or 2 or 5))
        {
            throw Refusal.Of(input.Path, $"it is netCDF version {_version}, but only 1, 2 and 5 exist.");
        }

        long records = Count();
        List<(string Name, long Length)> dimensions = List(() => (Name(), Count()));
        _attributes = ReadAttributes();
        List<Header> variables = List(() => ReadVariable(dimensions, records));

        // A record has a slice of each variable that grows, padded to four bytes unless it is the only one.
        long[] slices =
        [
            .. variables
                .Where(variable => variable.Grows)
                .Select(variable => StoredArray.StridesOf(variable.Shape, variable.Type.Size)[0]),
        ];
        _recordSize = slices is [long only] ? only : slices.Sum(size => (size + 3) & -4);
        Entries = variables.ConvertAll(EntryOf);
    }

    public override string Format => "netCDF";

    public override IReadOnlyList<Entry> Entries { get; }

    public static bool IsOne(InputFile input) => input.Has(0, "CDF"u8);

    public override AttributeSet AttributesOf(string folder) => _attributes;

    private Entry EntryOf(Header variable)
    {
        // The last dimension of text counts the letters of each string.
        Range own = ..^(variable.IsText ? Math.Min(1, variable.Shape.Length) : 0);
        return new(variable.Name, variable.Shape[own], variable.IsText ? null : variable.Type, () => Open(variable))
        {
            Kind = "text",
            Attributes = new(variable.Attributes),
            Tags = new(() => Array.ConvertAll(variable.Dimensions[own], name => new DimensionTag(name, [name]))),
            ReadUnconverted = () =>
                variable.IsText ? ReadTexts(variable)
                : variable.Type is { IsFloat: false, Size: 8 } ? ReadWhole(variable)
                : null,
        };
    }

    private string[] ReadTexts(Header variable) =>
        StoredText.InRows(
            OpenAs(variable, new NumberType('u', 1)).ReadAll().Select(code => (byte)code),
            variable.Shape.LastOrDefault(1)
        );

    // Read as doubles, the bits pass unchanged.
    private Array ReadWhole(Header variable)
    {
        double[] bits = OpenAs(variable, variable.Type with { Kind = 'f' }).ReadAll();
        return new NumberType(variable.Type.Kind, 8).ToList(NumberType.BytesOf(bits));
    }

    private Variable Open(Header variable) =>
        new(
            OpenAs(variable, Packing.TypeOf(variable.Type, variable.Attributes)),
            Packing.Of(variable.Type, variable.Attributes, isNetCdf: true)
        );

    private StridedArray OpenAs(Header variable, NumberType type)
    {
        long[] strides = StoredArray.StridesOf(variable.Shape, type.Size);
        if (variable.Grows)
        {
            strides[0] = _recordSize;
        }

        _input.Require(
            variable.Offset,
            type.Size + strides.Select((stride, i) => checked(stride * (variable.Shape[i] - 1))).Sum()
        );
        return new StridedArray(_input.Read, variable.Offset, variable.Shape, strides, type);
    }

    private Header ReadVariable(List<(string Name, long Length)> dimensions, long records)
    {
        string name = Name();
        (string Name, long Length)[] own =
        [
            .. Enumerable.Range(0, Bounded(Count(), MostDimensions)).Select(_ => dimensions[checked((int)Count())]),
        ];
        long[] shape = Array.ConvertAll(own, dimension => dimension.Length);
        AttributeSet attributes = ReadAttributes();
        long code = Number(4);

        // The size that follows is clipped for large variables, so the shape gives it instead.
        Count();
        bool grows = shape is [0, ..];
        return new Header(
            name,
            Array.ConvertAll(own, dimension => dimension.Name),
            grows ? [records, .. shape[1..]] : shape,
            TypeOf(code),
            code == Text,
            grows,
            attributes,
            Number(_version == 1 ? 4 : 8)
        );
    }

    private AttributeSet ReadAttributes() => AttributeSet.Of(List(ReadAttribute).ToDictionary()).Without(_ignored);

    private (string Name, Array Values) ReadAttribute()
    {
        string name = Name();
        long code = Number(4);
        byte[] bytes = Take(checked(Count() * TypeOf(code).Size));
        return (name, code == Text ? new[] { StoredText.Of(bytes) } : TypeOf(code).ToList(bytes));
    }

    private NumberType TypeOf(long code) =>
        code is >= 1 and <= 11
            ? NumberType.Of("iuiiffuuuiu"[(int)code - 1], "11244812488"[(int)code - 1] - '0', isBigEndian: true)!.Value
            : throw _input.Damaged($"a netCDF type has the number {code}");

    private List<T> List<T>(Func<T> read)
    {
        // A tag names the list, whose place already does.
        Number(4);
        List<T> items = [];
        for (int left = Bounded(Count(), MostItems); left > 0; left--)
        {
            items.Add(read());
        }

        return items;
    }

    private int Bounded(long count, int most) =>
        count <= most ? (int)count : throw _input.Damaged($"its netCDF header claims a list of {count}");

    private string Name() => StoredText.Of(Take(Count()));

    private long Count() => Number(_version == 5 ? 8 : 4);

    private long Number(int size) =>
        checked(
            (long)(
                size == 4
                    ? BinaryPrimitives.ReadUInt32BigEndian(Take(4))
                    : BinaryPrimitives.ReadUInt64BigEndian(Take(8))
            )
        );

    private byte[] Take(long length)
    {
        byte[] bytes = _input.Read(_position, length);
        _position += (length + 3) & -4;
        return bytes;
    }

    private sealed record Header(
        string Name,
        string[] Dimensions,
        long[] Shape,
        NumberType Type,
        bool IsText,
        bool Grows,
        AttributeSet Attributes,
        long Offset
    );
}
