namespace Kinetic.Solvers;

/// <summary>Which side of the gas a wall is on, along its axis.</summary>
public enum WallSide
{
    /// <summary>Below the gas. It receives a cell's negative flux, and sends back a positive one.</summary>
    Lower,

    /// <summary>Above the gas. It receives a cell's positive flux, and sends back a negative one.</summary>
    Upper,
}
