using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Tiles;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>
/// What a bound means for each cell before it is coded: its own tolerance, and a stand-in with the same moments if its
/// negative values are to go. Afterwards it measures such a cell against the original.
/// </summary>
internal sealed class Preparation(VelocityGrid grid, int order, int cells, int nodes, Lapack lapack)
{
    // Negative values are noise if removing them takes no more than this share of the tolerance.
    private const double NoiseShare = 0.25;

    private readonly MomentFit _fit = new(grid, order, lapack);
    private readonly MaxwellianDistance _distance = new(grid);
    private readonly TileDecoder _decoder = new(grid, cells);
    private readonly AlignedBuffer _standIns = new((long)cells * nodes, cleared: false);
    private readonly AlignedBuffer _decoded = new(grid.Count, cleared: false);
    private readonly AlignedBuffer _scaled = new(nodes, cleared: false);
    private readonly double[] _tolerances = new double[cells];
    private readonly Sign[] _signs = new Sign[cells];

    private enum Sign : byte
    {
        NonNegative,
        Signed,
        Replaced,
    }

    /// <summary>The tile to code, which lasts until the next call.</summary>
    public Tile Prepare(scoped in Tile tile, ErrorBound bound, CancellationToken cancellation)
    {
        int length = tile.Window.Shape.Count;
        Span<double> standIns = _standIns.Span[..tile.Values.Length];
        bool isCopied = false;
        _fit.Cancellation = cancellation;
        for (int cell = 0; cell < tile.Cells.Count; cell++)
        {
            FieldRange range = Fields.Survey(tile[cell]);
            bool isFit = range is { IsFinite: true, Peak: > Limits.Tiny and < Limits.Huge };
            double share = isFit && bound.IsRelative ? _distance.Of(tile[cell], tile.Window, range.Peak) : 1;
            _tolerances[cell] = share * bound.Tolerance;
            _signs[cell] = range.Least < 0 ? Sign.Signed : Sign.NonNegative;
            if (
                isFit
                && range.Least < 0
                && Replace(tile[cell], tile.Window, range.Peak, bound, _tolerances[cell]) is double moved
            )
            {
                if (!isCopied)
                {
                    tile.Values.CopyTo(standIns);
                    isCopied = true;
                }

                Fields.Scale(_decoded.Span[..length], UnitOf(range.Peak), standIns.Slice(cell * length, length));
                _signs[cell] = Sign.Replaced;

                // The two errors add up at worst. Once the stand-in alone is too far off, its own error hardly shows.
                double left = (_tolerances[cell] - moved) / (1 + moved);
                _tolerances[cell] =
                    bound.IsPointwise ? _tolerances[cell]
                    : left > 0.1 * _tolerances[cell] ? left
                    : _tolerances[cell] / 2;
            }
        }

        return new Tile(isCopied ? standIns : tile.Values, tile.Window, tile.Cells, _tolerances);
    }

    /// <summary>Completes the results of the tile that was prepared last, from its record.</summary>
    public void Finish(in Tile original, ReadOnlySpan<byte> record, Span<EncodingResult> results)
    {
        bool isOpen = false;
        for (int cell = 0; cell < results.Length; cell++)
        {
            if (_signs[cell] == Sign.NonNegative)
            {
                continue;
            }

            isOpen = isOpen || _decoder.Open(record) is not null;
            _decoder.TryReadCell(record, cell, _decoded.Span, out _);
            results[cell] =
                _signs[cell] == Sign.Replaced
                    ? Measure(original[cell], original.Window, results[cell])
                    : results[cell] with
                    {
                        IsSigned = Fields.Survey(_decoded.Span).Least < 0,
                    };
        }
    }

    private static double UnitOf(double peak) => Math.ScaleB(1, Math.ILogB(peak));

    /// <summary>
    /// Finds the stand-in, max(f, 0)·exp(p), in the units of <see cref="UnitOf"/>. Returns its relative distance from f, or
    /// null if the negative values stay.
    /// </summary>
    private double? Replace(ReadOnlySpan<double> values, Box window, double peak, ErrorBound bound, double tolerance)
    {
        Span<double> f = _scaled.Span[..values.Length];
        Span<double> g = _decoded.Span[..values.Length];
        double floor = bound.Floor / UnitOf(peak);
        double most =
            bound.IsNonNegative ? double.MaxValue
            : bound.IsPointwise ? 0
            : NoiseShare * tolerance;
        Fields.Scale(values, 1 / UnitOf(peak), f);
        for (int attempt = 0; attempt < (bound.IsNonNegative && floor == 0 ? 2 : 1); attempt++)
        {
            // The positive values alone may lie on too few nodes for the moments. Then the others keep their size.
            for (int i = 0; i < f.Length; i++)
            {
                g[i] =
                    attempt > 0 ? Math.Abs(f[i])
                    : f[i] > floor ? f[i]
                    : 0;
            }

            if (!(BoxFields.Compare(g, f, 0).Error <= most) || !g.ContainsAnyExcept(0))
            {
                return null;
            }

            _fit.Frame(g, window);
            _fit.ReadInFrame(f);
            if (_fit.TrySolve(g, isSigned: false) && _fit.Measure(g, isSigned: false) <= ErrorBound.ExactMoments / 20)
            {
                _fit.Correction.Apply(g, 1);
                return BoxFields.Compare(g, f, 0).Error is double moved && moved <= most ? moved : null;
            }
        }

        return null;
    }

    private EncodingResult Measure(ReadOnlySpan<double> values, Box window, EncodingResult result)
    {
        Span<double> f = _scaled.Span[..values.Length];
        Span<double> g = _standIns.Span[..values.Length];
        double perUnit = 1 / UnitOf(Fields.Survey(values).Peak);
        Fields.Scale(values, perUnit, f);
        window.Gather(_decoded.Span, Box.Whole(grid), g);
        Fields.Scale(g, perUnit, g);
        _fit.Frame(g, window);
        _fit.ReadInFrame(f);
        return result with
        {
            Error = BoxFields.Compare(g, f, 0).Error,
            MomentError = _fit.MeasurePlain(g),
            IsLossless = false,
        };
    }
}
