using System.Text.RegularExpressions;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>Tells from the names of some dimensions which velocity each is, as people write them.</summary>
internal static partial class AxisNames
{
    public static bool IsVelocity(string name) => LetterOf(name, firstNumber: 1) != 'c';

    /// <summary>Whether a name is that of a radius, whose volume element a Cartesian grid lacks.</summary>
    public static bool IsRadial(string name) => Velocity().Match(name).Groups["radial"].Success;

    /// <summary>Whether a name that is not known, or its units, may be those of a velocity all the same.</summary>
    public static bool MayBeVelocity(string name, string units) => Doubtful().IsMatch(name) || Speed().IsMatch(units);

    /// <summary>A letter for each dimension, as <see cref="ArrayLayout"/> takes them. Two may be the same.</summary>
    public static string LettersOf(string[] names)
    {
        string[] lower = Array.ConvertAll(names, name => name.ToLowerInvariant());

        // Beside u or w, v is the second of three.
        if (lower.Contains("v") && (lower.Contains("u") || lower.Contains("w")))
        {
            return string.Concat(
                lower.Select(name => name is "u" or "v" or "w" ? (char)(name[0] - 'u' + 'x') : LetterOf(name, 1))
            );
        }

        int firstNumber = lower.Any(name => Velocity().Match(name).Groups["number"].Value == "0") ? 0 : 1;
        return string.Concat(lower.Select(name => LetterOf(name, firstNumber)));
    }

    private static char LetterOf(string name, int firstNumber)
    {
        GroupCollection parts = Velocity().Match(name).Groups;
        return !parts[0].Success ? 'c'
            : parts["letter"].Success ? char.ToLowerInvariant(parts["letter"].Value[0])
            : parts["number"].Success ? (char)('x' + Math.Clamp(parts["number"].Value[0] - '0' - firstNumber, 0, 2))
            : parts["perp"].Success ? (char)('x' + parts["perp"].Value[0] - '0')
            : parts["radial"].Success ? 'y'
            : 'x';
    }

    [GeneratedRegex(
        """
            ^(?:n_?|dim_?)?
            (?: (?:v|u|p|c|xi|vel|velocity|momentum)[ _-]?(?<letter>[xyz])
              | (?<letter>[xyz])[ _-]?(?:v|vel|velocity)
              | (?:v|u|vel|velocity)[ _-]?(?<number>[0-3])
              | (?:v|u|p|vel|velocity)[ _-]?(?:pa|par|para|parallel|pll|prl|(?:perp|per)[ _-]?(?<perp>[12])|(?<radial>pe|per|perp|prp|perpendicular))
              | (?<radial>mu) | v | vel | velocity )
            (?:[ _-]?(?:dim|axis|grid|bins?|nodes?|cent(?:er|re)s?|bincent(?:er|re)s?|coords?))?
            (?:\s*[(\[].*[)\]])?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Velocity();

    [GeneratedRegex(
        """
            ^(?:n_?|dim_?)?
            (?: v(?!ar|ol|er|al|ie|ec|ox|is|dim)[a-z]{1,5}[0-9]? | v[ _-].+ | vel.+ | [uw][ _-]?(?:r|theta|phi|pa|par|perp)
              | (?:speed|pitch|gyro|energy).* )$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Doubtful();

    [GeneratedRegex(@"^[kc]?m\s*(?:/\s*s(?:ec)?|[ .*]s\^?-1)$", RegexOptions.IgnoreCase)]
    private static partial Regex Speed();
}
