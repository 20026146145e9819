namespace Kinetic.Simd.Folding;

/// <summary>The axes about whose 0 a field is even.</summary>
[Flags]
internal enum Mirrors
{
    None = 0,
    Y = 1,
    Z = 2,
}
