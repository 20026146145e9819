using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// What the members of a tile share: one tensor of √f, or of f if they are signed. Each has its own scale and
/// correction. See docs/file-format.md.
/// </summary>
internal sealed class SharedPart(TileRoom room)
{
    /// <summary>The grade of a member that is coded alone after all.</summary>
    public const long Unused = -1;

    private readonly QuantisedTile _quantised = new(room);
    private readonly AlignedBuffer _work = room.NewBuffer();
    private readonly AlignedBuffer _other = room.NewBuffer();
    private readonly long[] _coefficients = GC.AllocateUninitializedArray<long>(
        room.Cells * Moments.Count(Correction.MostOrder)
    );
    private readonly long[] _block = GC.AllocateUninitializedArray<long>(
        room.Cells * Moments.Count(Correction.MostOrder)
    );
    private bool _isInOther;

    public Box Box { get; set; }

    /// <summary>The tile's own shape if all its cells are members, and else a row.</summary>
    public Shape Members { get; set; }

    public bool IsSigned { get; set; }

    public int Order { get; set; }

    public double Step { get; private set; }

    /// <summary>The coarsest step of the corrections.</summary>
    public double MomentStep { get; set; }

    /// <summary>The binary places of <see cref="Octaves"/>.</summary>
    public int ScalePlaces { get; set; }

    /// <summary>The base-2 logarithm of each member's scale, in fixed point.</summary>
    public long[] Octaves { get; } = new long[room.Cells];

    /// <summary>Which step each member's correction has.</summary>
    public long[] Grades { get; } = new long[room.Cells];

    public TileTensor Tensor => _quantised.Tensor;

    /// <summary>Two arrays for the whole tile, which are free until <see cref="Expand"/>.</summary>
    public Span<double> Work => _work.Span[..(Box.Shape.Count * Members.Count)];

    public Span<double> Other => _other.Span[..Work.Length];

    /// <summary>The number of coefficients in a correction.</summary>
    public int Terms
    {
        get
        {
            int count = 0;
            foreach ((int a, int b, int c) in MomentLayout.Of(Order).Powers)
            {
                count += a < Box.Shape.X && b < Box.Shape.Y && c < Box.Shape.Z ? 1 : 0;
            }

            return count;
        }
    }

    /// <summary>A member's part of the tile, for reports.</summary>
    public RecordSummary Summary =>
        new((Tensor.Ranks[0], Tensor.Ranks[1], Tensor.Ranks[2]), Terms + (Tensor.Core.Length / Members.Count));

    public double ScaleOf(int member) => Math.Pow(2, Math.ScaleB(Octaves[member], -ScalePlaces));

    public Span<long> CoefficientsOf(int member) => _coefficients.AsSpan(member * Terms, Terms);

    /// <summary>A member before its correction, in units of its scale, as <see cref="Expand"/> left it.</summary>
    public Span<double> ValuesOf(int member) =>
        (_isInOther ? Other : Work).Slice(member * Box.Shape.Count, Box.Shape.Count);

    public void Quantise(TileTensor exact, double step)
    {
        Step = Levels.Storable(step);
        _quantised.Quantise(exact, Step);
    }

    public void Expand()
    {
        Span<double> values = Tensor.Expand(Work, Other);
        _isInOther = values.Overlaps(Other);
        for (int member = 0; member < Members.Count; member++)
        {
            Span<double> g = ValuesOf(member);
            Fields.Scale(g, Step, g);
            if (!IsSigned)
            {
                BoxFields.SquarePositive(g);
            }
        }
    }

    /// <summary>The bytes that the tensor alone takes, or −1 if they overflow some room. It uses up the values.</summary>
    public int MeasureTensor(Span<byte> bytes, IntegerModel model)
    {
        RangeEncoder coder = new(bytes);
        _quantised.Write(ref coder, model, Work);
        return coder.Finish();
    }

    /// <summary>Uses up the values.</summary>
    public void Write(ref RangeEncoder coder, IntegerModel model)
    {
        TryCodeSettings(ref coder);
        int members = Members.Count;
        int terms = Terms;
        Octaves.AsSpan(0, members).CopyTo(_block);
        WriteBlock(ref coder, model, Members);
        Grades.AsSpan(0, members).CopyTo(_block);
        WriteBlock(ref coder, model, Members);

        // Term by term, since the same term of the last cell says most about a size.
        for (int i = 0; i < members * terms; i++)
        {
            _block[(i / terms) + (members * (i % terms))] = _coefficients[i];
        }

        WriteBlock(ref coder, model, new Shape(members, 1, terms));
        _quantised.Write(ref coder, model, Work);
    }

    /// <summary>Reads a part whose <see cref="Members"/> are set. False if it fits neither the grid nor the room.</summary>
    public bool TryRead(ref RangeDecoder coder, IntegerModel model)
    {
        if (!TryCodeSettings(ref coder))
        {
            return false;
        }

        int members = Members.Count;
        int terms = Terms;
        ReadBlock(ref coder, model, Members).CopyTo(Octaves);
        ReadBlock(ref coder, model, Members).CopyTo(Grades);
        ReadBlock(ref coder, model, new Shape(members, 1, terms));
        for (int i = 0; i < members * terms; i++)
        {
            _coefficients[i] = _block[(i / terms) + (members * (i % terms))];
        }

        Tensor.SetCounts(Box.Shape, Members);
        return !Grades.AsSpan(0, members).ContainsAnyExceptInRange(Unused, OrthonormalCorrection.Grades - 1)
            && _quantised.TryRead(ref coder, model);
    }

    private bool TryCodeSettings<T>(ref T coder)
        where T : struct, ICoder, allows ref struct
    {
        if (Box.Code(ref coder, room.Grid) is not Box box)
        {
            return false;
        }

        Box = box;
        IsSigned = coder.Below(2, IsSigned ? 1 : 0) == 1;
        Order = coder.Below(Correction.MostOrder + 1, Order);
        Step = Levels.CodeStep(ref coder, Step);
        MomentStep = Levels.CodeStep(ref coder, MomentStep);
        ScalePlaces = coder.Below(64, ScalePlaces);
        return Order is >= 2 and <= Correction.MostOrder && room.Holds(box.Shape, Members.Count);
    }

    private void WriteBlock(ref RangeEncoder coder, IntegerModel model, Shape shape)
    {
        model.Reset();
        model.Write(ref coder, _block.AsSpan(0, shape.Count), shape);
    }

    private Span<long> ReadBlock(ref RangeDecoder coder, IntegerModel model, Shape shape)
    {
        Span<long> values = _block.AsSpan(0, shape.Count);
        model.Reset();
        model.Read(ref coder, values, shape);
        return values;
    }
}
