using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>A kinetic_writer: its settings, the labels of its next file, and what its last call gave.</summary>
internal sealed class Writer(VelocityGrid grid, SnapshotWriter snapshots) : Cancellable
{
    public LabelList Labels { get; } = new();

    public SnapshotResult Result { get; private set; }

    public byte[][] Records { get; private set; } = [];

    public void Save(string path, ArrayLayout layout, CellReader read)
    {
        using SoleUse use = Begin(out CancellationToken cancellation);
        Result = snapshots.Save(path, grid, layout, read, Labels.ToLabels(), cancellation);
    }

    /// <summary>Returns the number of tiles.</summary>
    public int Encode(ArrayLayout layout, CellReader read)
    {
        using SoleUse use = Begin(out CancellationToken cancellation);
        CellSupply cells = CellSupply.Of(grid, read);
        FileIndex index = snapshots.IndexOf(cells, layout);
        (byte[] Bytes, (double Error, double MomentError) Worst)[] tiles = new (byte[], (double, double))[
            index.Tiling.Count
        ];
        snapshots.Encode(
            cells,
            index,
            (tile, bytes, results) => tiles[tile] = ([.. bytes], EncodingResult.WorstOf(results)),
            cancellation
        );
        Records = Array.ConvertAll(tiles, tile => tile.Bytes);
        Result = new SnapshotResult
        {
            Length = Records.Sum(record => (long)record.Length),
            Error = tiles.Max(tile => tile.Worst.Error),
            MomentError = tiles.Max(tile => tile.Worst.MomentError),
        };
        return tiles.Length;
    }

    /// <summary>Labels that come one at a time. A later one replaces any of its name.</summary>
    internal sealed class LabelList
    {
        private const string File = "";
        private const string Values = "f";

        private readonly Dictionary<string, (string[]? Dimensions, Array Values)> _coordinates = [];
        private readonly Dictionary<string, Dictionary<string, object>> _attributes = [];

        public string[] Dimensions { get; set; } = [];

        public void SetCoordinate(string name, string[]? dimensions, Array values) =>
            _coordinates[name] = (dimensions, values);

        public void SetAttribute(string owner, string name, Array values) =>
            AttributesOf(owner)[name] = values.Length == 1 ? values.GetValue(0)! : values;

        public ArrayLabels ToLabels()
        {
            // A velocity may have attributes alone, since its values are the grid's.
            Coordinate CoordinateOf(string name)
            {
                (string[]? dimensions, Array values) = _coordinates.GetValueOrDefault(
                    name,
                    (null, Array.Empty<double>())
                );
                return new Coordinate(name, values)
                {
                    Dimensions = dimensions ?? [name],
                    Attributes = AttributesOf(name),
                };
            }

            string[] names = [.. _coordinates.Keys.Union(_attributes.Keys.Except([File, Values]))];
            return new ArrayLabels
            {
                Dimensions = Dimensions,
                Coordinates = Array.ConvertAll(names, CoordinateOf),
                Attributes = AttributesOf(Values),
                FileAttributes = AttributesOf(File),
            };
        }

        private Dictionary<string, object> AttributesOf(string owner) =>
            _attributes[owner] = _attributes.GetValueOrDefault(owner) ?? [];
    }
}
