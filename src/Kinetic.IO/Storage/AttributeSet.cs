using System.Globalization;
using Kinetic.IO.Files;

namespace Kinetic.IO.Storage;

/// <summary>What a file says about an array or a group, in any format.</summary>
internal abstract class AttributeSet
{
    public static AttributeSet None { get; } = new Listed([], _ => null);

    public abstract IReadOnlyCollection<string> Names { get; }

    public static AttributeSet Of(Dictionary<string, Array> values) => new Listed(values.Keys, name => values[name]);

    public bool Has(string name) => Names.Contains(name);

    /// <summary>Texts, or numbers of their own type. Null if there is no such attribute, or it is neither.</summary>
    public Array? ValueOf(string name) => Has(name) ? Read(name) : null;

    /// <summary>Empty if there is no such attribute, or it is not text.</summary>
    public string[] Texts(string name) =>
        ValueOf(name) is string[] texts ? Array.ConvertAll(texts, text => text.Trim()) : [];

    /// <summary>Empty if there is no such attribute. People also write numbers as text.</summary>
    /// <exception cref="AttributeFault">It is something else.</exception>
    public double[] Numbers(string name) =>
        ValueOf(name) switch
        {
            null => Has(name) ? throw new AttributeFault(name, "is not numbers") : [],
            string[] texts => [.. texts.SelectMany(WordsOf).Select(word => NumberIn(word, name))],
            Array numbers => NumberType.Widen(numbers),
        };

    /// <summary>Whether an attribute is of floating-point numbers.</summary>
    public bool IsFloat(string name) =>
        ValueOf(name) is double[] or float[] || Texts(name).Any(text => text.AsSpan().ContainsAny(".eE"));

    /// <summary>Whether an attribute has several dimensions, which <see cref="ValueOf"/> flattens.</summary>
    public virtual bool IsShaped(string name) => false;

    public AttributeSet Without(IEnumerable<string> ignored) => new Listed([.. Names.Except(ignored)], Read, IsShaped);

    protected abstract Array? Read(string name);

    private static IEnumerable<string> WordsOf(string text) =>
        text.Split([' ', ',', ';', '[', ']', '(', ')'], StringSplitOptions.RemoveEmptyEntries)
            .Where(word => word.ToLowerInvariant() is not ("none" or "n/a" or "na"));

    // C's 1.5f and Fortran's 1.5d0 too.
    private static double NumberIn(string word, string name)
    {
        string plain = word.TrimEnd('f', 'F').Replace('d', 'e').Replace('D', 'e');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new AttributeFault(name, $"holds {Refusal.Quote(word)}, which is not a number");
    }

    private sealed class Listed(
        IReadOnlyCollection<string> names,
        Func<string, Array?> read,
        Func<string, bool>? isShaped = null
    ) : AttributeSet
    {
        public override bool IsShaped(string name) => isShaped?.Invoke(name) == true;

        public override IReadOnlyCollection<string> Names => names;

        protected override Array? Read(string name) => read(name);
    }
}
