namespace Kinetic.IO.Files;

/// <summary>An attribute of a sound file that could change the values, and is not understood.</summary>
internal sealed class AttributeFault(string name, string fault)
    : FormatException($"its attribute {name} {fault}. To read the array without it, give --ignore-attribute {name}.");
