using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Kinetic.IO;

namespace Kinetic.Tests;

public class TableTests : ToolTest
{
    private const string Clean = "kx,ky,kz,value\n0,0,0,1.25\n1,0,0,-1.0e-03\n0,1,0,2.5e-120\n0,0,1,1200\n";

    private static readonly double[] Expected = [1.25, -1e-3, 2.5e-120, 1200];

    public static TheoryData<string> Spellings =>
        [
            Clean.ReplaceLineEndings("\r\n"),
            Clean.ReplaceLineEndings("\r").TrimEnd(),
            Clean.Replace(',', ';'),
            "sep=;\n" + Clean.Replace(',', ';').Replace('.', ','),
            Clean.Replace(',', '\t').Replace('.', ','),
            Clean.Replace(",", "   ").Replace("\n", " \n  "),
            Clean.Replace(",", " , "),
            Clean.Replace("e-03", "D-03").Replace("e-120", "-120"),
            Clean.Replace("-1.0", "−1.0"),
            "Moments, run 7: kx is the power of vx\n\n"
                + Clean
                    .Replace("kx,ky,kz,value", "KX,Ky,kz, Value")
                    .Replace("\n1,", "\n# a comment\n,,,\n\n! another\n1,"),
            "# " + Clean.Replace(",", " ").Replace("0 0 0", "0.0 0.000e+00 0"),
            Clean.Replace("\n", ",\n") + "kx,ky,kz,value\n",
            Clean.Replace("1200", "1200  # the drift"),
            string.Concat(
                Clean.Split('\n').SkipLast(1).Select(line => $"\"{line.Replace(",", "\",\"").Replace('.', ',')}\"\n")
            ),
            ",value,kz,note,ky,kx\n0,1200,1,\"a, b\",0,0\n1,2.5e-120,0,,1,0\n2,-0.001,0,,0,1\n3,1.25,0,,0,0\n",
        ];

    [Theory, MemberData(nameof(Spellings))]
    public void AFileAsPeopleSaveItReadsLikeACleanOneUnderAnyLocale(string text)
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };
        Encoding[] encodings =
        [
            new UTF8Encoding(false),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            Encoding.UTF32,
        ];
        Assert.All(encodings, encoding =>
            Assert.Equal(Expected, Read([.. encoding.Preamble, .. encoding.GetBytes(text)]))
        );

        using StringWriter writer = new();
        MomentTable.Write(writer, Expected);
        Assert.Equal(Expected, Read(Encoding.UTF8.GetBytes(writer.ToString())));
    }

    [Theory]
    [InlineData("0,0,1,1200\n", "", "the moment 0,0,1 is missing")]
    [InlineData("0,0,1,", "0,1,0,", "line 5: the moment 0,1,0 is repeated: it is on line 4")]
    [InlineData("1.25", "NaN", "line 2: the moment 0,0,0 is NaN")]
    [InlineData("1.25", "-inf", "must be finite")]
    [InlineData("1.25", "1,25", "line 2: it has 5 fields")]
    [InlineData("1.25", "", "line 2: the value column is empty")]
    [InlineData("1.25", "*****", "'*****' is not a number")]
    [InlineData("0,0,1,", "#REF!,0,1,", "line 5: kx '#REF!' is not a number")]
    [InlineData("1200", "\"1,200\"", "ambiguous")]
    [InlineData("1200", "\"1,200.5\"", "thousands separators")]
    [InlineData("0,0,1,", "0,0,-1,", "whole number")]
    [InlineData("0,0,1,", "0,9,9,", "the limit is 10")]
    [InlineData("kz,", "", "missing the column kz")]
    [InlineData("value", "value,value", "twice")]
    [InlineData(Clean, "", "empty")]
    [InlineData(Clean, "kx\tky\tkz\tvalue\n0\t0\t0\t1,234\n", "ambiguous")]
    public void AFaultIsNamedWithItsPlace(string from, string to, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidDataException>(() => Read(Encoding.UTF8.GetBytes(Clean.Replace(from, to)))).Message
        );

    [Fact]
    public void AMutatedTableIsRefusedOrReadAsAPlainParserReadsIt()
    {
        Random random = new(1);
        int read = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] bytes = Mutation.Of(Encoding.ASCII.GetBytes(Clean), random, "0123456789.,;-e \t\n#\"\0x"u8);
            if (Mutation.UnlessRefused(At("m.csv"), () => Read(bytes)) is double[] values)
            {
                // Each value must stand, as the fourth field, on a line of the file.
                double[] written =
                [
                    .. Regex
                        .Matches(
                            Encoding.ASCII.GetString(bytes).Replace("\"", ""),
                            @"(?m)^[^,\n]*,[^,\n]*,[^,\n]*,\s*([-0-9.e]+)"
                        )
                        .Select(match => Regex.Replace(match.Groups[1].Value, @"(?<=\d)-", "e-"))
                        .Select(text =>
                            double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
                        ),
                ];
                Assert.Subset(written.ToHashSet(), values.ToHashSet());
                read++;
            }
        }

        Assert.InRange(read, 100, 2900);
    }

    private double[] Read(byte[] bytes)
    {
        File.WriteAllBytes(At("m.csv"), bytes);
        return MomentTable.Read(At("m.csv")).Values.ToArray();
    }
}
