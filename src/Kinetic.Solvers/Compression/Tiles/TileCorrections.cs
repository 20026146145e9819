using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The <see cref="OrthonormalCorrection"/> of each member of a tile, as integers.</summary>
internal sealed class TileCorrections(TileWorkspace workspace, TileBody body) : ICorrector
{
    /// <summary>The exponent of a member that is coded alone after all.</summary>
    public const long Unused = -1;

    // Most members meet their tolerance at this exponent, so a fast search starts there.
    private const int LikelyExponent = 3;

    // In a record, order 1 stands for the conserved moments.
    private const int ConservedCode = 1;

    private readonly IntegerModel _model = new();
    private readonly OrthonormalCorrection?[] _corrections = new OrthonormalCorrection[Correction.MostOrder + 1];
    private readonly long[] _coefficients = NewIntegers(workspace);
    private readonly long[] _block = NewIntegers(workspace);

    /// <summary>From 2 to 10, or <see cref="Moments.Conserved"/>. Setting it allocates the first time.</summary>
    public int Order
    {
        get;
        set
        {
            field = value;
            _corrections[Code] ??= new OrthonormalCorrection(workspace.Grid, value);
        }
    }

    /// <summary>The coarsest step.</summary>
    public double Step { get; set; }

    /// <summary>Which step each member has.</summary>
    public long[] Exponents { get; } = new long[workspace.Cells];

    public int Terms => MomentFit.CountTerms(Order, body.Box.Shape);

    private int Code => Order == Moments.Conserved ? ConservedCode : Order;

    public double? TryCorrect(int member, Span<double> g, ReadOnlySpan<double> f, ErrorBound bound)
    {
        double tolerance = bound.MomentTolerance;
        Step = Levels.Storable(tolerance);
        (int Exponent, double MomentError)? fit = _corrections[Code]!.Fit(
            g,
            f,
            body.Box,
            Step,
            tolerance,
            bound.IsFast ? LikelyExponent : 0,
            CoefficientsOf(member)
        );
        Exponents[member] = fit?.Exponent ?? Unused;
        return fit?.MomentError;
    }

    public void Forget(int member)
    {
        Exponents[member] = Unused;
        CoefficientsOf(member).Clear();
    }

    /// <summary>Turns a member's g into its f. False if it has no basis.</summary>
    public bool TryApply(int member, Span<double> g)
    {
        double step = OrthonormalCorrection.StepOf(Step, (int)Exponents[member]);
        return _corrections[Code]!.TryApply(g, body.Box, CoefficientsOf(member), step, body.ScaleOf(member));
    }

    public void Write(ref RangeEncoder coder)
    {
        coder.Below(Correction.MostOrder + 1, Code);
        Levels.CodeStep(ref coder, Step);
        _model.WriteAfresh(ref coder, Exponents, body.Members, _block);

        // Term by term, since the same term of the last cell says most about a size.
        (int members, int terms) = (body.Members.Count, Terms);
        for (int i = 0; i < members * terms; i++)
        {
            _block[(i / terms) + (members * (i % terms))] = _coefficients[i];
        }

        _model.WriteAfresh(ref coder, _block, new Shape(members, 1, terms), _block);
    }

    public bool TryRead(ref RangeDecoder coder)
    {
        int code = coder.Below(Correction.MostOrder + 1, 0);
        if (code is < ConservedCode or > Correction.MostOrder)
        {
            return false;
        }

        Order = code == ConservedCode ? Moments.Conserved : code;
        Step = Levels.CodeStep(ref coder, 0);
        return TryReadIntegers(ref coder);
    }

    /// <summary>Reads the exponents and the coefficients.</summary>
    public bool TryReadIntegers(ref RangeDecoder coder)
    {
        (int members, int terms) = (body.Members.Count, Terms);
        _model.ReadAfresh(ref coder, Exponents, body.Members);
        _model.ReadAfresh(ref coder, _block, new Shape(members, 1, terms));
        for (int i = 0; i < members * terms; i++)
        {
            _coefficients[i] = _block[(i / terms) + (members * (i % terms))];
        }

        return !Exponents.AsSpan(0, members).ContainsAnyExceptInRange(Unused, OrthonormalCorrection.Exponents - 1);
    }

    private static long[] NewIntegers(TileWorkspace workspace) =>
        GC.AllocateUninitializedArray<long>(workspace.Cells * Moments.Count(Correction.MostOrder));

    private Span<long> CoefficientsOf(int member) => _coefficients.AsSpan(member * Terms, Terms);
}
