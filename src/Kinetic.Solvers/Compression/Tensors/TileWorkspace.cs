using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>The limits on a tile, and the work arrays that one coder's parts share. Their pages cost only once touched.</summary>
internal sealed class TileWorkspace
{
    public const int MostCells = TuckerTensor.RankLimit;

    /// <summary>Cells with more values than this between them, on their box, share nothing.</summary>
    public const int MostValues = 1 << 22;

    public TileWorkspace(VelocityGrid grid, int maxCells)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Grid = grid;
        Cells = (int)Guard.Range(maxCells, 1, MostCells, "The number of cells in a tile");
        Values = Cells == 1 ? grid.Count : (int)Math.Min(MostValues, (long)Cells * grid.Count);
        int[] lengths = [grid.X.Count, grid.Y.Count, grid.Z.Count, Cells, Cells, Cells];
        Lengths = Array.ConvertAll(lengths, n => Math.Min(n, TuckerTensor.RankLimit));
        Work = NewBuffer();
        Other = NewBuffer();
    }

    public VelocityGrid Grid { get; }

    public int Cells { get; }

    public int Values { get; }

    /// <summary>The longest that each mode of the tensor may be.</summary>
    public int[] Lengths { get; }

    public AlignedBuffer Work { get; }

    public AlignedBuffer Other { get; }

    public AlignedBuffer NewBuffer() => new(Values, cleared: false);

    public TuckerTensor NewTensor() => new(Lengths, mode => Lengths[mode], NewBuffer());

    public bool Holds(Shape box, int cells) =>
        (long)box.Count * cells <= Values && box.X <= Lengths[0] && box.Y <= Lengths[1] && box.Z <= Lengths[2];
}
