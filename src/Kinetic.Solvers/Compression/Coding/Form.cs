namespace Kinetic.Solvers.Compression.Coding;

/// <summary>How a record's integers give its values. The numbers are part of the format.</summary>
internal enum Form
{
    Empty = 0,

    /// <summary>The doubles themselves, with no model. It bounds the length of a record.</summary>
    Stored = 1,

    /// <summary>At each node, the leading bits of its double.</summary>
    Patterns = 2,

    /// <summary>At each node, a multiple of the step.</summary>
    Linear = 3,

    /// <summary>At each node, a level of √|f|.</summary>
    Root = 4,

    /// <summary>At each node, a level of ln |f|.</summary>
    Logarithm = 5,

    /// <summary>Only read: a quantised Tucker tensor of f.</summary>
    Tucker = 6,

    /// <summary>Only read: one of √f.</summary>
    RootTucker = 7,

    /// <summary>Only read: a tile of format version 3.</summary>
    TuckerTile = 8,

    /// <summary>The body of a tile of one.</summary>
    Tensor = 9,

    /// <summary>No cell, but a tile of them.</summary>
    Tile = 10,
}
