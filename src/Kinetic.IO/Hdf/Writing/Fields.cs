using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Writing;

/// <summary>The bytes of HDF5's numbers, datatypes and dataspaces.</summary>
/// <remarks>A datatype is its version and class, three bytes of flags, its size, and then its properties.</remarks>
internal static class Fields
{
    public static byte[] Undefined => Bytes(Cursor.Undefined);

    public static byte[] Reference => [0x17, 0, 0, 0, .. Bytes(8)];

    /// <summary>UTF-8 of any length.</summary>
    public static byte[] AnyText => [0x19, 1, 1, 0, .. Bytes(16), .. TypeOf(new NumberType('u', 1))];

    public static byte[] Bytes<T>(T value)
        where T : unmanaged => MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)).ToArray();

    public static byte[] Terminated(string text) => [.. Encoding.UTF8.GetBytes(text), 0];

    public static byte[] Sealed(byte[] block) => [.. block, .. Bytes(Lookup3.Of(block))];

    /// <summary>With no dimension, a single value.</summary>
    public static byte[] SpaceOf(long[] shape) =>
        [2, (byte)shape.Length, 0, (byte)Math.Min(shape.Length, 1), .. shape.SelectMany(Bytes)];

    // After the first bit and the number of bits, a float has the place and the bits of its exponent and mantissa, and the bias.
    public static byte[] TypeOf(NumberType type) =>
        (type.Kind, type.Size) switch
        {
            ('f', 8) => [0x11, 0x20, 63, 0, .. Bytes(8), 0, 0, 64, 0, 52, 11, 0, 52, .. Bytes(1023)],
            ('f', _) => [0x11, 0x20, 31, 0, .. Bytes(4), 0, 0, 32, 0, 23, 8, 0, 23, .. Bytes(127)],
            _ => [0x10, (byte)(type.Kind == 'i' ? 8 : 0), 0, 0, .. Bytes(type.Size), 0, 0, (byte)(8 * type.Size), 0],
        };

    /// <summary>Text of a fixed length, which is netCDF's usual kind.</summary>
    public static byte[] TypeOfText(byte[] text)
    {
        int padding = text[^1] == 0 ? 0 : 1;
        int characters = Ascii.IsValid(text) ? 0 : 1;
        return [0x13, (byte)(padding | (characters << 4)), 0, 0, .. Bytes(text.Length)];
    }

    public static byte[] ListOf(byte[] type) => [0x19, 0, 0, 0, .. Bytes(16), .. type];
}
