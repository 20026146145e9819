using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>What a flow's closure is asked for.</summary>
internal enum FlowTask
{
    Fluxes,
    Force,
    Distribution,
}

/// <summary>The half-range fluxes of one set of moments, in a row for each cell.</summary>
internal readonly record struct FluxRows(PinnedRows<double> Positive, PinnedRows<double> Negative);

/// <summary>The arguments of a task, with a row for each cell. One that was left out has a width of 0.</summary>
internal readonly struct FlowRows
{
    // For each task, its arrays in order. Those with a star are written.
    private static readonly string[][] Names =
    [
        [
            "moments",
            "*states",
            "*positive",
            "*negative",
            "carried",
            "normals",
            "*carried positive",
            "*carried negative",
        ],
        ["*moments", "*states", "changes", "turns", "*carried"],
        ["moments", "states", "*distributions"],
    ];

    private readonly Arrays _arrays;

    public FlowRows(FlowTask task, ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<FlowResult> results)
    {
        Task = task;
        Results = results;
        arrays.CopyTo(_arrays);
    }

    public FlowTask Task { get; }

    public PinnedRows<FlowResult> Results { get; }

    public PinnedRows<double> Moments => _arrays[0];

    public PinnedRows<double> States => _arrays[1];

    public FluxRows Fluxes => new(_arrays[2], _arrays[3]);

    public PinnedRows<double> Changes => _arrays[2];

    public PinnedRows<double> Turns => _arrays[3];

    public PinnedRows<double> Distributions => _arrays[2];

    public PinnedRows<double> Carried => _arrays[4];

    public PinnedRows<double> Normals => _arrays[5];

    public FluxRows CarriedFluxes => new(_arrays[6], _arrays[7]);

    /// <summary>Refuses arrays whose rows do not have these widths.</summary>
    public void RequireWidths(params ReadOnlySpan<int> widths)
    {
        for (int i = 0; i < widths.Length; i++)
        {
            if (_arrays[i].Width != widths[i])
            {
                throw new ArgumentException(
                    $"Expected {widths[i]} values of {NameOf(i)} for each cell, but got {_arrays[i].Width}."
                );
            }
        }
    }

    /// <summary>Refuses an array that is written and shares memory. Only a cell's own fluxes may take the place of its moments.</summary>
    public void RequireApart(int cells)
    {
        string[] names = Names[(int)Task];
        for (int j = 1; j < names.Length; j++)
        {
            for (int i = 0; i < j && _arrays[j].Width > 0; i++)
            {
                bool mayReplace = Task == FlowTask.Fluxes && i == 0 && j is (2 or 3);
                if ((names[i][0] == '*' || names[j][0] == '*') && _arrays[i].Overlaps(_arrays[j], cells, mayReplace))
                {
                    Guard.ThrowOverlap(NameOf(i), NameOf(j));
                }
            }
        }
    }

    private string NameOf(int array) => Names[(int)Task][array].TrimStart('*');

    [InlineArray(8)]
    private struct Arrays
    {
        private PinnedRows<double> _first;
    }
}
