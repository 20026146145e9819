using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>The standardised nodes ξ of one axis in each lane, and the sums of weight·ξ^k·values over them.</summary>
internal sealed unsafe class LaneAxis<T>(Arena arena, int mostNodes, int powers)
    where T : unmanaged, IRegister<T>
{
    private const int MostHeld = 10;

    // A row of weight·ξ^k for each node. The number of powers is even.
    private readonly T* _table = arena.Take<T>((mostNodes * powers) + MostHeld);

    public int Count { get; private set; } = 1;

    public T* Nodes { get; } = arena.Take<T>(mostNodes);

    // So many sums stay in the processor's 16 registers.
    private static int Held => typeof(T) == typeof(Pair<Lanes256>) ? 6 : MostHeld;

    public T WeightAt(int node) => _table[node * powers];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int count, double* nodes, double* weights)
    {
        Count = count;
        T* entry = _table;
        for (int i = 0; i < count; i++)
        {
            T node = Nodes[i] = T.Load(nodes + (i * T.Count));
            T square = node * node;
            T even = T.Load(weights + (i * T.Count));
            for (T* end = entry + powers; entry < end; entry += 2)
            {
                entry[0] = even;
                entry[1] = even * node;
                even *= square;
            }
        }
    }

    /// <summary>Sums one line of values against the first powers. An odd count writes one sum more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(T* values, nint step, int count, T* sums) => Sum(values, step, lines: 1, count, sums);

    /// <summary>The same for lines that follow each other. Each has a row of sums, as long as the table's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(T* values, nint step, int lines, int count, T* sums)
    {
        for (int first = 0; first < count; first += Held)
        {
            switch ((Math.Min(count - first, Held) + 1) / 2)
            {
                case 1:
                    SumPairs<N1>(values, step, lines, _table + first, sums + first);
                    break;
                case 2:
                    SumPairs<N2>(values, step, lines, _table + first, sums + first);
                    break;
                case 3:
                    SumPairs<N3>(values, step, lines, _table + first, sums + first);
                    break;
                case 4:
                    SumPairs<N4>(values, step, lines, _table + first, sums + first);
                    break;
                default:
                    SumPairs<N5>(values, step, lines, _table + first, sums + first);
                    break;
            }
        }
    }

    // The count is a constant to the compiler, so each sum that is used has a register and the others vanish.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPairs<TPairs>(T* values, nint step, int lines, T* table, T* sums)
        where TPairs : struct, ISize
    {
        nint pitch = powers;
        T* end = table + (Count * pitch);
        for (; lines > 0; lines--, sums += pitch)
        {
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default;
            T s5 = default,
                s6 = default,
                s7 = default,
                s8 = default,
                s9 = default;
            for (T* row = table; row < end; row += pitch, values += step)
            {
                T value = *values;
                Add(true, value, row, ref s0, ref s1);
                Add(TPairs.Value > 1, value, row + 2, ref s2, ref s3);
                Add(TPairs.Value > 2, value, row + 4, ref s4, ref s5);
                Add(TPairs.Value > 3, value, row + 6, ref s6, ref s7);
                Add(TPairs.Value > 4, value, row + 8, ref s8, ref s9);
            }

            Put(true, sums, s0, s1);
            Put(TPairs.Value > 1, sums + 2, s2, s3);
            Put(TPairs.Value > 2, sums + 4, s4, s5);
            Put(TPairs.Value > 3, sums + 6, s6, s7);
            Put(TPairs.Value > 4, sums + 8, s8, s9);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(bool isUsed, T value, T* row, ref T even, ref T odd)
    {
        if (isUsed)
        {
            even = T.MulAdd(value, row[0], even);
            odd = T.MulAdd(value, row[1], odd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(bool isUsed, T* sums, T even, T odd)
    {
        if (isUsed)
        {
            sums[0] = even;
            sums[1] = odd;
        }
    }
}
