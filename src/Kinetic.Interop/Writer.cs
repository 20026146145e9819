using Kinetic.IO;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>A kinetic_writer: its settings, the labels of its next file, and what its last call gave.</summary>
internal sealed class Writer(VelocityGrid grid, SnapshotWriter snapshots) : Cancellable
{
    public LabelList Labels { get; } = new();

    /// <summary>Not 0 for each velocity whose nodes the arrays have in falling order.</summary>
    public int[] Descending { get; set; } = [0, 0, 0];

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
        (Records, Result) = snapshots.Encode(grid, layout, read, cancellation);
        return Records.Length;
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
