using System.Buffers.Binary;
using System.Text;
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
    private readonly List<Header> _variables;
    private long _position = 4;

    public NetCdfContainer(InputFile input)
    {
        _input = input;
        _version = input.Read(3, 1)[0];
        if (_version is not (1 or 2 or 5))
        {
            throw Refusal.Of(input.Path, $"it is netCDF version {_version}, but only 1, 2 and 5 exist.");
        }

        long records = Count();
        List<(string Name, long Length)> dimensions = List(() => (Name(), Count()));
        ReadAttributes();
        List<Header> variables = _variables = List(() => ReadVariable(dimensions, records));

        // A record has a slice of each variable that grows, padded to four bytes unless it is the only one.
        long[] slices =
        [
            .. variables
                .Where(variable => variable.Grows)
                .Select(variable => StoredArray.StridesOf(variable.Shape, variable.Type.Size)[0]),
        ];
        _recordSize = slices is [long only] ? only : slices.Sum(size => (size + 3) & -4);
        Entries = variables.ConvertAll(variable => new Entry(
            variable.Name,
            variable.Shape,
            variable.IsText ? null : variable.Type,
            () => Open(variable) with { Dimensions = [.. variable.Dimensions.Select(DimensionOf)] }
        )
        {
            Kind = "text",
        });
    }

    public override string Format => "netCDF";

    public override IReadOnlyList<Entry> Entries { get; }

    public static bool IsOne(InputFile input) => input.Has(0, "CDF"u8);

    // A coordinate variable has the name of its only dimension. Failing that, it is the only such list named as a velocity.
    private Dimension DimensionOf(string name)
    {
        List<Header> lists = _variables.FindAll(variable =>
            !variable.IsText && variable.Dimensions.SequenceEqual([name])
        );
        Header? nodes = lists.Find(list => list.Name == name)
            ?? (
                AxisNames.IsVelocity(name) && lists.FindAll(list => AxisNames.IsVelocity(list.Name)) is [Header only]
                    ? only
                    : null
            );
        return new Dimension(name, () => nodes is null ? null : Coordinates.Of(Open(nodes), nodes, Find));
    }

    private Variable Open(Header variable)
    {
        NumberType type = Packing.TypeOf(variable.Type, variable);
        long[] strides = StoredArray.StridesOf(variable.Shape, type.Size);
        strides[0] = variable.Grows ? _recordSize : strides[0];
        _input.Require(
            variable.Offset,
            type.Size + strides.Select((stride, i) => checked(stride * (variable.Shape[i] - 1))).Sum()
        );

        return new Variable(
            new StridedArray(_input.Read, variable.Offset, variable.Shape, strides, type),
            Packing.Of(variable.Type, variable, isNetCdf: true)
        );
    }

    private Header ReadVariable(List<(string Name, long Length)> dimensions, long records)
    {
        string name = Name();
        (string Name, long Length)[] own =
        [
            .. Enumerable.Range(0, Bounded(Count(), MostDimensions)).Select(_ => dimensions[checked((int)Count())]),
        ];
        long[] shape = Array.ConvertAll(own, dimension => dimension.Length);
        Dictionary<string, Value> attributes = ReadAttributes();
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

    private Dictionary<string, Value> ReadAttributes() =>
        List(() =>
            {
                string name = Name();
                long code = Number(4);
                return (name, new Value(TypeOf(code), code == Text, Take(checked(Count() * TypeOf(code).Size))));
            })
            .ToDictionary();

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

    private string Name() => Encoding.UTF8.GetString(Take(Count()));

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

    private sealed record Value(NumberType Type, bool IsText, byte[] Bytes);

    private sealed record Header(
        string Name,
        string[] Dimensions,
        long[] Shape,
        NumberType Type,
        bool IsText,
        bool Grows,
        Dictionary<string, Value> Attributes,
        long Offset
    ) : IAttributes
    {
        public double[] Numbers(string name) =>
            !Attributes.TryGetValue(name, out Value? value) ? []
            : value.IsText ? [double.NaN]
            : value.Type.Decode(value.Bytes);

        public bool IsFloat(string name) => Attributes.TryGetValue(name, out Value? value) && value.Type.IsFloat;

        public string[] Texts(string name) =>
            Attributes.TryGetValue(name, out Value? value) && value.IsText
                ? [Encoding.UTF8.GetString(value.Bytes).TrimEnd('\0').Trim()]
                : [];
    }
}
