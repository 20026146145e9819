using System.Buffers;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>A compressed file of any version, as the array that it expands to.</summary>
internal sealed class CompressedSource : ArraySource
{
    private readonly CompressedFile _file;

    public CompressedSource(string path, ArrayOptions options)
    {
        _file = CompressedFile.Open(path);
        ReadLabels = () => new FileLabels(_file.Labels, []);
        if (options.Axes is not null && !Spells(options.Axes))
        {
            _file.Dispose();
            throw Refusal.Of(
                path,
                $"a compressed file knows its own axes, which are {Layout.Letters}, so leave --axes out."
            );
        }
    }

    public override ArrayLayout Layout => _file.Layout;

    public override string Description => $"compressed, version {_file.Version}";

    public override Packing Packing => Packing.None;

    public override VelocityGrid Grid => _file.Grid;

    public override long[] CellIds => field ??= [.. _file.CellIds];

    public override Tiling Tiling => _file.Tiling;

    public override IEnumerable<string> Paths => _file.Paths;

    public override void Read(int cell, int stride, Span<double> f)
    {
        if (stride == 1)
        {
            Expand(cell, f);
            return;
        }

        double[] whole = ArrayPool<double>.Shared.Rent(Grid.Count);
        Expand(cell, whole.AsSpan(0, Grid.Count));
        ArrayLayout thinned = Layout.Thinned(stride);
        IEnumerable<Loop> loops = Enumerable
            .Range(0, 3)
            .Select(axis => new Loop(
                thinned.CountAlong(axis),
                8L * stride * Layout.StepAlong(axis),
                thinned.StepAlong(axis)
            ));
        Loop.Copy(NumberType.BytesOf(whole), NumberType.Float64, loops, f);
        ArrayPool<double>.Shared.Return(whole);
    }

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }

    private bool Spells(string axes) =>
        ArrayLayout.Spell(axes.ToLowerInvariant(), Layout.Shape.Count) == Layout.Letters;

    // A source gives the nodes as its array has them.
    private void Expand(int cell, Span<double> f)
    {
        _file.ExpandCell(cell, f);
        Layout.Turn(f);
    }
}
