using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>What the split of Corollary 5.8 leaves on one row, beside its edges.</summary>
internal struct SplitRow
{
    /// <summary>Y, the diagonal of A.</summary>
    public double Loop;

    /// <summary>X, the row sum of M.</summary>
    public double Excess;

    /// <summary>1/D, where D = X + Y + the row's weights; zero for an empty row.</summary>
    public double InverseDiagonal;
}

/// <summary>
/// One level M = D − A while the chain is built. A row's weights are single-precision multiples of its unit, a power
/// of two, so they are exactly symmetric at any range of weights. They ascend, as clique sampling wants.
/// </summary>
internal sealed class Splitting : IDisposable
{
    /// <summary>The scratch space that <see cref="Finish"/> needs.</summary>
    public const int SortKeys = ShortRow + 8;

    /// <summary>Rows up to this long are sorted by counting ranks, without a branch.</summary>
    private const int ShortRow = 64;

    private readonly Workspace _workspace;

    public Splitting(double[] units, Team team)
    {
        (Units, _workspace) = (units, new Workspace(team));
        (Rows, Offsets) = (_workspace.Take<SplitRow>(units.Length), _workspace.Take<int>(units.Length + 1));
    }

    public Splitting(RowMerge merge, Team team)
        : this(Array.ConvertAll(merge.Masses, Precision.Unit), team) => Merge = merge;

    public double[] Units { get; }

    /// <summary>How these rows are made from those of the level before, or null if they are the same.</summary>
    public RowMerge? Merge { get; }

    public Slab<SplitRow> Rows { get; }

    public Slab<int> Offsets { get; }

    public Slab<RowEntry> Entries { get; private set; }

    public int RowCount => Units.Length;

    public int EntryCount => Entries.Length;

    /// <summary>The next level's loop and excess, from A·D⁻¹·A and X + A·D⁻¹·X. Nothing is subtracted.</summary>
    [MethodImpl(Compile.Inline)]
    public SplitRow SquareRow(int row)
    {
        ReadOnlySpan<SplitRow> rows = Rows.Span;
        (SplitRow own, double unit) = (rows[row], Units[row]);
        double lazy = own.Loop * own.InverseDiagonal, loop = lazy * own.Loop, excess = own.Excess + (lazy * own.Excess);
        foreach (RowEntry entry in Row(row))
        {
            double weight = unit * entry.Value, share = weight * rows[entry.Column].InverseDiagonal;
            loop += share * weight;
            excess += share * rows[entry.Column].Excess;
        }

        return new SplitRow { Loop = loop, Excess = excess };
    }

    /// <summary>Which end speaks for an edge: the one with the smaller diagonal, whose copy of the weight cannot have underflowed.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool Owns(int row, double inverseDiagonal, int other, double otherInverseDiagonal) =>
        (inverseDiagonal > otherInverseDiagonal) | ((inverseDiagonal == otherInverseDiagonal) & (row < other));

    [MethodImpl(Compile.Inline)]
    public Span<RowEntry> Row(int row) => Entries.Span[Offsets[row]..Offsets[row + 1]];

    public void Reserve(int entries) => Entries = _workspace.Take<RowEntry>(entries);

    /// <summary>Sorts the entries of a row whose loop and excess are set, and derives its diagonal.</summary>
    /// <param name="degree">The sum of their values.</param>
    [MethodImpl(Compile.Inline)]
    public void Finish(int row, ReadOnlySpan<RowEntry> entries, Span<RowEntry> sorted, double degree, Span<int> keys)
    {
        SortInto(entries, sorted, keys);
        ref SplitRow split = ref Rows[row];
        double entry = (Units[row] * degree) + split.Excess;

        // The edges inside a merged row become its loop.
        split.Loop = Merge is null ? split.Loop : Math.Max(split.Loop, Merge.Masses[row] - entry);
        split.InverseDiagonal = entry + split.Loop > 0 ? 1 / (entry + split.Loop) : 0;
    }

    /// <summary>Every edge once, grouped by row.</summary>
    public Edge[] Edges(Team team)
    {
        int[] bounds = RowPartition.ByWork(Offsets.Span, RowCount, WeightedGraph.WorkPerChunk), starts = new int[bounds.Length];
        team.For(bounds.Length - 1, (task, _) => starts[task + 1] = CopyEdges(bounds[task], bounds[task + 1], []));
        RowPartition.Accumulate(starts);
        Edge[] edges = LargeArrays.Uninitialized<Edge>(starts[^1]);
        team.For(bounds.Length - 1, (task, _) => CopyEdges(bounds[task], bounds[task + 1], edges.AsSpan(starts[task]..starts[task + 1])));
        return edges;
    }

    public void Dispose() => _workspace.Dispose();

    /// <summary>Counts the edges that some rows own, and writes as many as there is room for.</summary>
    [MethodImpl(Compile.Hot)]
    private int CopyEdges(int from, int to, Span<Edge> edges)
    {
        int count = 0;
        for (int row = from; row < to; row++)
        {
            foreach (RowEntry entry in Row(row))
            {
                if (count < edges.Length)
                {
                    edges[count] = new Edge(row, entry.Column, Units[row] * entry.Value);
                }

                count += (entry.Value > 0) & Owns(row, Rows[row].InverseDiagonal, entry.Column, Rows[entry.Column].InverseDiagonal) ? 1 : 0;
            }
        }

        return count;
    }

    /// <summary>Copies a row in ascending order of weight; in a short row, weights that agree to five digits count as equal.</summary>
    [MethodImpl(Compile.Inline)]
    private static void SortInto(ReadOnlySpan<RowEntry> row, Span<RowEntry> sorted, Span<int> keys)
    {
        if (row.Length > ShortRow)
        {
            row.CopyTo(sorted);
            MemoryMarshal.Cast<RowEntry, long>(sorted).Sort();
            return;
        }

        Span<Vector256<int>> wideKeys = MemoryMarshal.Cast<int, Vector256<int>>(keys)[..((row.Length + 7) >> 3)];
        Vector256.Create(int.MaxValue).CopyTo(keys[row.Length..]);
        for (int i = 0; i < row.Length; i++)
        {
            keys[i] = (BitConverter.SingleToInt32Bits(row[i].Value) & -ShortRow) | i;
        }

        for (int i = 0; i < row.Length; i++)
        {
            (Vector256<int> key, int rank) = (Vector256.Create(keys[i]), 0);
            foreach (Vector256<int> others in wideKeys)
            {
                rank += BitOperations.PopCount(Vector256.LessThan(others, key).ExtractMostSignificantBits());
            }

            sorted[rank] = row[i];
        }
    }
}
