namespace Kinetic.IO.Storage;

/// <summary>What a file says about an array, in any format.</summary>
internal interface IAttributes
{
    /// <summary>Empty if there is no such attribute, and NaN if it is not numbers.</summary>
    double[] Numbers(string name);

    /// <summary>Whether an attribute is of floating-point numbers.</summary>
    bool IsFloat(string name);

    /// <summary>Empty if there is no such attribute, or it is not text.</summary>
    string[] Texts(string name);
}
