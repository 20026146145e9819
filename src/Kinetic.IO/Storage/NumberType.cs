using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Kinetic.IO.Storage;

/// <summary>How a file stores one real number.</summary>
/// <param name="Kind">NumPy's letter: <c>f</c>, <c>i</c> or <c>u</c>.</param>
/// <param name="Size">In bytes.</param>
/// <param name="IsBigEndian">The byte order.</param>
internal readonly partial record struct NumberType(char Kind, int Size, bool IsBigEndian = false)
{
    public const string Allowed = "float16, float32 or float64, or an integer";
    public static readonly NumberType Float64 = new('f', 8);

    // By exact type, since the runtime lets an int[] pass for a uint[].
    private static readonly Dictionary<Type, NumberType> Lists = new()
    {
        [typeof(double[])] = new('f', 8),
        [typeof(float[])] = new('f', 4),
        [typeof(long[])] = new('i', 8),
        [typeof(int[])] = new('i', 4),
        [typeof(short[])] = new('i', 2),
        [typeof(sbyte[])] = new('i', 1),
        [typeof(ulong[])] = new('u', 8),
        [typeof(uint[])] = new('u', 4),
        [typeof(ushort[])] = new('u', 2),
        [typeof(byte[])] = new('u', 1),
    };

    public bool IsFloat => Kind == 'f';

    /// <summary>Null unless it is a list of plain numbers.</summary>
    public static NumberType? Of(Array list) => Lists.TryGetValue(list.GetType(), out NumberType type) ? type : null;

    public static Span<byte> BytesOf(Array list) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(list), Buffer.ByteLength(list));

    public static double[] Widen(Array list) => Of(list)!.Value.Decode(BytesOf(list));

    /// <summary>Numbers that this type can hold, as a list of it. Halves stay doubles.</summary>
    public Array Narrow(double[] values)
    {
        Array list = NewList(values.Length);
        Type element = list.GetType().GetElementType()!;
        for (int i = 0; i < values.Length; i++)
        {
            list.SetValue(Convert.ChangeType(values[i], element, CultureInfo.InvariantCulture), i);
        }

        return list;
    }

    /// <summary>Stored numbers as a list of their own type, since a double cannot hold every integer.</summary>
    public Array ToList(ReadOnlySpan<byte> bytes)
    {
        if (this is { IsFloat: true, Size: 2 })
        {
            return Decode(bytes);
        }

        Array list = NewList(bytes.Length / Size);
        Span<byte> own = BytesOf(list);
        bytes[..own.Length].CopyTo(own);
        for (int start = 0; IsBigEndian && start < own.Length; start += Size)
        {
            own.Slice(start, Size).Reverse();
        }

        return list;
    }

    /// <summary>Null if there is no such type.</summary>
    public static NumberType? Of(char kind, long size, bool isBigEndian = false) =>
        size is 2 or 4 or 8 || (size == 1 && kind != 'f')
            ? new NumberType(kind, (int)size, isBigEndian && size > 1)
            : null;

    /// <summary>Reads NumPy's names, such as <c>&gt;f4</c> and <c>uint16</c>.</summary>
    public static NumberType? Parse(string name)
    {
        Match match = Names().Match(name);
        if (!match.Success)
        {
            return null;
        }

        string kind = match.Groups["kind"].Value;
        int size = int.Parse(match.Groups["size"].ValueSpan, CultureInfo.InvariantCulture);
        return Of(kind[0], kind.Length > 1 ? size / 8 : size, name[0] == '>');
    }

    public double[] Decode(ReadOnlySpan<byte> bytes)
    {
        double[] values = new double[bytes.Length / Size];
        Decode(bytes, new Loop(values.Length, Size, 1), values);
        return values;
    }

    public void Decode(ReadOnlySpan<byte> bytes, Loop loop, Span<double> values)
    {
        switch (Kind, Size)
        {
            case ('f', 8):
                Decode<double>(bytes, loop, values);
                break;
            case ('f', 4):
                Decode<float>(bytes, loop, values);
                break;
            case ('f', _):
                Decode<Half>(bytes, loop, values);
                break;
            case ('i', 8):
                Decode<long>(bytes, loop, values);
                break;
            case ('i', 4):
                Decode<int>(bytes, loop, values);
                break;
            case ('i', 2):
                Decode<short>(bytes, loop, values);
                break;
            case ('i', _):
                Decode<sbyte>(bytes, loop, values);
                break;
            case (_, 8):
                Decode<ulong>(bytes, loop, values);
                break;
            case (_, 4):
                Decode<uint>(bytes, loop, values);
                break;
            case (_, 2):
                Decode<ushort>(bytes, loop, values);
                break;
            default:
                Decode<byte>(bytes, loop, values);
                break;
        }
    }

    public override string ToString() =>
        $"{(IsFloat ? "float" : Kind == 'i' ? "int" : "uint")}{8 * Size}{(IsBigEndian ? ", big-endian" : "")}";

    [GeneratedRegex("^(?:[<>=|]?(?<kind>[fiu])(?<size>[1248])|(?<kind>float|int|uint)(?<size>8|16|32|64))$")]
    private static partial Regex Names();

    private Array NewList(int count)
    {
        NumberType native = new(Kind, Size);
        Type type = Lists.FirstOrDefault(list => list.Value == native).Key ?? typeof(double[]);
        return Array.CreateInstanceFromArrayType(type, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode<T>(ReadOnlySpan<byte> bytes, Loop loop, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        Span<byte> reversed = stackalloc byte[Size];
        for (int i = 0; i < loop.Count; i++)
        {
            scoped ReadOnlySpan<byte> number = bytes[(int)(i * loop.From)..];
            if (IsBigEndian)
            {
                number[..Size].CopyTo(reversed);
                reversed.Reverse();
                number = reversed;
            }

            values[i * loop.To] = double.CreateTruncating(MemoryMarshal.Read<T>(number));
        }
    }
}
