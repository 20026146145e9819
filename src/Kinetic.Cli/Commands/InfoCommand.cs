using System.Numerics.Tensors;
using Kinetic.Cli.Arguments;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Tables;
using Kinetic.Native;
using Kinetic.Simd;
using Kinetic.Solvers;

namespace Kinetic.Cli;

internal sealed class InfoCommand : Verb
{
    private readonly Func<string> _input;
    private readonly ArrayArguments _array;

    public InfoCommand(Host host)
        : base(
            host,
            "info",
            "Describe a file, and verify it if it is compressed. With no file, show the vector width and the LAPACK library."
        )
    {
        _input = Operand("FILE", "An array, a compressed file or a moments table.", required: false);
        _array = new ArrayArguments(this, host);
    }

    protected override int Run()
    {
        if (_input().Length == 0)
        {
            int bits = VectorWidth.Bits;
            Lapack lapack = Lapack.Default;
            Say($"vector width  {(bits == 64 ? "scalar" : $"{bits} bits")}");
            Say($"LAPACK        {lapack.Description}");
            Say($"threads       {Environment.ProcessorCount}");
        }
        else if (CompressedFile.IsOne(_input()))
        {
            DescribeCompressed();
        }
        else if (Path.GetExtension(_input()).ToLowerInvariant() is ".csv" or ".tsv" or ".txt")
        {
            using MomentSource table = new(_input(), _array.Grid.IsGiven ? _array.Grid.Read().Grid : null);
            Say(
                $"format   moments table\norder    {table.Order} ({Moments.Count(table.Order)} moments)\ncells    {table.CellCount}"
            );
        }
        else
        {
            using ArrayFile array = _array.Open(_input());
            Say($"format   {array.Description}");
            Describe(array.Layout, array.CellIds, array.Grid);
            if (_array.Taken(array) is { Length: > 0 } taken)
            {
                Say($"names    {taken}");
            }

            foreach (string note in array.Unapplied)
            {
                Say($"note     {note}");
            }
        }

        return Tool.Success;
    }

    private void Describe(ArrayLayout layout, IReadOnlyList<long> ids, VelocityGrid? grid)
    {
        Say($"shape    {layout}, axes {layout.Axes}\ncells    {layout.CellCount}");
        if (ids.Count > 0)
        {
            Say($"ids      {Files.List(ids.Select(id => $"{id}"))}");
        }

        Say($"nodes    {layout.NodeCounts.X}×{layout.NodeCounts.Y}×{layout.NodeCounts.Z}");
        if (grid is not null)
        {
            string Range(Axis axis) =>
                FormattableString.Invariant(
                    $"{grid[axis].Nodes[layout.IsDescending(axis) ? ^1 : 0]}:{grid[axis].Nodes[layout.IsDescending(axis) ? 0 : ^1]}"
                );
            Say($"extent   {string.Join(',', Enum.GetValues<Axis>().Select(Range))}");
        }
    }

    private static Func<int, (string Form, RecordSummary Record)> ReaderOf(CompressedFile file, double[] f)
    {
        if (file.Version != FileIndex.Plain)
        {
            RecordReader reader = new(file);
            return index =>
            {
                RecordSummary record = reader.Read(index, f);
                return (Methods.FormOf(record), record);
            };
        }

        CompressedCell cell = new(file.Grid);
        return index =>
        {
            file.ReadCell(index, cell);
            cell.Expand(f);
            return (
                CellReport.Word(cell.Form),
                new(cell.Form == CellForm.Nodes ? null : cell.Ranks, cell.DegreesOfFreedom)
            );
        };
    }

    /// <summary>Names every damaged tile. A part that cannot be opened is named once.</summary>
    private void RefuseDamage(List<InvalidDataException> damaged, int tiles)
    {
        string[] faults = [.. damaged.Select(fault => fault.Message).Distinct()];
        if (faults.Length > 1)
        {
            Array.ForEach(faults, fault => Host.Error.WriteLine($"kinetic: {Files.Printable(fault)}"));
            throw Files.Refuse(_input(), $"{damaged.Count} of its {tiles} tiles are damaged. The others can be read.");
        }

        if (faults.Length == 1)
        {
            throw damaged[0];
        }
    }

    private void Describe(ArrayLabels labels)
    {
        string Units(IReadOnlyDictionary<string, object>? attributes) =>
            attributes?.GetValueOrDefault("units") is string units ? $" [{units}]" : "";
        IEnumerable<string> dimensions = labels.Dimensions.Select(name => name + Units(labels.Find(name)?.Attributes));
        Say($"array    {Files.Printable($"f({string.Join(", ", dimensions)}){Units(labels.Attributes)}")}");
    }

    private void DescribeCompressed()
    {
        using CompressedFile file = CompressedFile.Open(_input());
        file.RequireAllParts();
        Nodes = file.Grid.Count;
        double[] f = new double[file.Grid.Count];
        Func<int, (string, RecordSummary)> read = ReaderOf(file, f);
        int signed = 0;
        string ranks = "";
        List<string> forms = [];
        List<double> errors = [];
        long numbers = 0;
        List<InvalidDataException> damaged = [];
        for (int tile = 0; tile < file.Tiling.Count; tile++)
        {
            try
            {
                foreach (int cell in file.Tiling.CellsOf(tile))
                {
                    Host.Cancellation.ThrowIfCancellationRequested();
                    (string form, RecordSummary record) = read(cell);
                    forms.Add(string.Intern(form));
                    numbers += record.Numbers;
                    signed += TensorPrimitives.Min(f) < 0 ? 1 : 0;
                    ranks =
                        file.Layout.CellCount == 1 && record.Ranks is (int x, int y, int z)
                            ? $", ranks {x}×{y}×{z}"
                            : "";
                }
            }
            catch (InvalidDataException fault)
            {
                damaged.Add(fault);
            }
        }

        RefuseDamage(damaged, file.Tiling.Count);
        for (int part = 0; part < file.PartCount; part++)
        {
            file.WithPart(part, records => errors.AddRange(records.Index.Errors));
        }

        long bytes = file.Paths.Sum(path => new FileInfo(Paths.Resolve(path)).Length);

        string Worst(int column) =>
            errors.Where((_, i) => i % 2 == column).Max() is double worst and >= 0
                ? FormattableString.Invariant($"{worst:g3}")
                : "not known";
        Say(
            $"format   compressed, version {file.Version}{(file.PartCount > 1 ? $", in {file.PartCount} parts" : "")}; checksums verified"
        );
        bool isUsual = file.Version == FileIndex.Coded && !file.Method.Contains("moments to", StringComparison.Ordinal);
        Say($"method   {Files.Printable(file.Method)}{(isUsual ? ", moments to 1e-12" : "")}");
        Describe(file.Layout, file.CellIds, file.Grid);
        Describe(file.Labels);
        Say($"forms    {CellReport.Tally(forms.CountBy(form => form))}{ranks}; {numbers} numbers");
        Say(
            $"size     {bytes} bytes, {8.0 * file.Layout.CellCount * file.Grid.Count / bytes:0.#}× smaller than float64"
        );
        Say($"errors   relative L2 {Worst(0)}, moments {Worst(1)}");
        Say($"signs    {signed} of {file.Layout.CellCount} cells have negative values");
    }
}
