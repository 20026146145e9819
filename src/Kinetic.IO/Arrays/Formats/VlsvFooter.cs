using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The XML at the end of a VLSV file, which says where each of its arrays is.</summary>
internal sealed class VlsvFooter
{
    private const int MostBytes = 1 << 24;
    private readonly InputFile _input;
    private readonly List<XElement> _tags = [];
    private readonly bool _isBigEndian;

    public VlsvFooter(InputFile input)
    {
        _input = input;
        _isBigEndian = input.Read(0, 1)[0] != 0;
        long offset = OffsetIn(input);
        if (input.Length - offset > MostBytes)
        {
            throw Refusal.Of(input.Path, $"its VLSV footer is longer than the limit of {MostBytes} bytes.");
        }

        XmlReaderSettings settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            using XmlReader reader = XmlReader.Create(
                new MemoryStream(input.Read(offset, input.Length - offset)),
                settings
            );
            while (reader.Read())
            {
                if (reader.Depth > 2)
                {
                    throw input.Damaged($"its VLSV footer has tags within tags");
                }

                if (reader is { Depth: 1, NodeType: XmlNodeType.Element })
                {
                    _tags.Add(Copy(reader));
                }
                else if (reader is { Depth: 2, NodeType: XmlNodeType.Text })
                {
                    _tags[^1].Value = reader.Value;
                }
            }
        }
        catch (XmlException failure)
        {
            throw input.Damaged(failure);
        }
    }

    /// <summary>The format has no signature, so its footer stands for one.</summary>
    public static bool IsIn(InputFile input) =>
        input.Length > 16
        && OffsetIn(input) is long offset
        && input.Holds(offset, 6)
        && input.Read(offset, Math.Min(1024, input.Length - offset)).AsSpan().IndexOf("<VLSV"u8) >= 0;

    public IEnumerable<string> NamesOf(string tag) =>
        _tags
            .Where(element => element.Name == tag)
            .Select(element => (string?)element.Attribute("name") ?? "")
            .Distinct();

    /// <summary>The array of a tag with an attribute, or null. Old files leave some names out.</summary>
    public VlsvArray? Find(string tag, string attribute, string value)
    {
        if (
            _tags.Find(element => element.Name == tag && ((string?)element.Attribute(attribute) ?? "") == value)
            is not XElement found
        )
        {
            return null;
        }

        string Text(string name) => (string?)found.Attribute(name) ?? "";

        long Whole(string text) => long.Parse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture);
        if (Text("compression").ToUpperInvariant() is not ("" or "NONE"))
        {
            throw Refusal.Of(
                _input.Path,
                $"its {tag} has the compression {Refusal.Quote(Text("compression"))}, which cannot be read. Have Vlasiator write it with none."
            );
        }

        NumberType type = (
            Text("datatype") is "float" or "int" or "uint"
                ? NumberType.Of(Text("datatype")[0], Whole(Text("datasize")), _isBigEndian)
                : null
        ) ?? throw _input.Damaged($"its {tag} has no known type");
        VlsvArray array = new(_input, Whole(found.Value), Whole(Text("arraysize")), Whole(Text("vectorsize")), type);
        _input.Require(array.Offset, checked(array.Rows * array.Width * type.Size));
        return array;
    }

    private static long OffsetIn(InputFile input) =>
        (long)new NumberType('i', 8, input.Read(0, 1)[0] != 0).Decode(input.Read(8, 8))[0];

    private static XElement Copy(XmlReader reader)
    {
        XElement element = new(reader.LocalName);
        while (reader.MoveToNextAttribute())
        {
            element.SetAttributeValue(reader.LocalName, reader.Value);
        }

        return element;
    }
}

/// <summary>Rows of numbers in a VLSV file.</summary>
internal sealed record VlsvArray(InputFile Input, long Offset, long Rows, long Width, NumberType Type)
{
    public double[] Read() => Read(0, Rows);

    public double[] Read(long first, long rows) =>
        Type.Decode(Input.Read(Offset + (first * Width * Type.Size), rows * Width * Type.Size));
}
