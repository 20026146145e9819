namespace Kinetic.Simd.Hankel;

/// <summary>Monomials laid out in registers. Each holds a run of them, along which only the power of x rises.</summary>
internal sealed class PowerRuns
{
    public PowerRuns((int A, int B, int C)[] powers, int lanes)
    {
        Positions = new int[powers.Length];
        foreach ((int i, (int a, int b, int c)) in powers.Index().OrderBy(entry => entry.Item.A))
        {
            int run = Starts.FindIndex(start => start.B == b && start.C == c && a < start.A + lanes);
            if (run < 0)
            {
                run = Starts.Count;
                Starts.Add((a, b, c));
            }

            Positions[i] = (run * lanes) + a - Starts[run].A;
        }
    }

    /// <summary>The powers in the first lane of each register.</summary>
    public List<(int A, int B, int C)> Starts { get; } = [];

    /// <summary>Where each monomial is.</summary>
    public int[] Positions { get; }

    /// <summary>
    /// Where a table has each product of two monomials. The outer ones come in groups of some size, of which the last
    /// repeats its last member. Each group goes through all the inner ones.
    /// </summary>
    public static ushort[] OffsetsOf(
        IReadOnlyList<(int A, int B, int C)> outer,
        IReadOnlyList<(int A, int B, int C)> inner,
        int size,
        Func<int, int, int, int> indexOf
    ) =>
        [
            .. from members in outer.Chunk(size)
            from second in inner
            from first in Enumerable.Range(0, size).Select(i => members[Math.Min(i, members.Length - 1)])
            select checked((ushort)indexOf(first.A + second.A, first.B + second.B, first.C + second.C)),
        ];
}
