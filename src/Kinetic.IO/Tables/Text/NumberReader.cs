using System.Globalization;

namespace Kinetic.IO.Tables.Text;

/// <summary>
/// Reads the numbers of one file, under any locale: with a decimal point or a decimal comma, and with Fortran's
/// exponents. It never guesses whether a mark groups thousands.
/// </summary>
internal sealed class NumberReader
{
    private const int MostLength = 400;

    private int _pointLine;
    private int _commaLine;
    private bool _commaIsCertain;

    /// <summary>
    /// The first line with a number like 1,234, if nothing in the file shows that its comma is decimal. Otherwise 0.
    /// </summary>
    public int DoubtfulLine => _commaIsCertain ? 0 : _commaLine;

    /// <summary>Returns what is wrong with the text, or null.</summary>
    public string? Parse(ReadOnlySpan<char> text, int line, out double value)
    {
        value = 0;
        int comma = text.IndexOf(',');
        int marks = text.Count(',') + text.Count('.');
        if (text.Length > MostLength || (!TryPlain(text, out value) && !TrySpecial(text, out value)))
        {
            return marks > 1 ? "is not a plain number: save it without thousands separators" : "is not a number";
        }

        if (comma >= 0)
        {
            ReadOnlySpan<char> whole = text[..comma].TrimStart("+-−");
            _commaIsCertain |=
                text.Length - comma != 4
                || whole.Length is 0 or > 3
                || whole[0] == '0'
                || text[(comma + 1)..].ContainsAnyExceptInRange('0', '9');
            _commaLine = _commaLine == 0 ? line : _commaLine;
        }
        else if (marks > 0 && _pointLine == 0)
        {
            _pointLine = line;
        }

        return _pointLine > 0 && _commaLine > 0
            ? $"is ambiguous: line {_pointLine} has a decimal point and line {_commaLine} a comma, so one may group thousands. Use one decimal mark and no grouping"
            : null;
    }

    private static bool TryPlain(ReadOnlySpan<char> text, out double value)
    {
        Span<char> plain = stackalloc char[2 * text.Length];
        int length = 0;
        foreach (char c in text)
        {
            // Fortran drops the letter before an exponent of three digits: 1.0-100.
            if (
                c is '+' or '-'
                && length > 0
                && char.IsAsciiDigit(plain[length - 1])
                && length + 4 == text.Length
                && text.ContainsAny('.', ',')
            )
            {
                plain[length++] = 'e';
            }

            plain[length++] = c switch
            {
                ',' => '.',
                'D' or 'd' or 'Q' or 'q' => 'e',
                '−' => '-',
                _ => c,
            };
        }

        const NumberStyles Style =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Style, CultureInfo.InvariantCulture, out value);
    }

    private static bool TrySpecial(ReadOnlySpan<char> text, out double value)
    {
        value = text.StartsWith('-') ? double.NegativeInfinity : double.PositiveInfinity;
        return text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase);
    }
}
