using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>Turns lists of edges into a <see cref="WeightedGraph"/>.</summary>
internal static class GraphAssembler
{
    /// <summary>Rows up to this long are sorted by insertion.</summary>
    private const int ShortRow = 32;

    public static WeightedGraph Assemble(EdgeList edges, double[] excess, Team team) => Assemble([edges], excess, team);

    /// <summary>Repeated edges add, to the same bits in both rows. Self-loops and edges of zero weight are dropped.</summary>
    /// <param name="excess">One entry a row; the graph keeps this array.</param>
    public static WeightedGraph Assemble(IReadOnlyList<EdgeList> lists, double[] excess, Team team)
    {
        int rows = excess.Length;
        long edges = lists.Sum(list => (long)list.Count);
        if (2 * edges > Array.MaxLength)
        {
            throw new SddmException(SddmError.LimitExceeded, FormattableString.Invariant($"{edges:N0} edges are more than the {Array.MaxLength / 2:N0} that one matrix can hold."));
        }

        int[] offsets = new int[rows + 1];
        EdgeDealer.Deal(lists, rows, null, new Counter(offsets), team);
        RowPartition.Accumulate(offsets, team);

        int[] columns = LargeArrays.Uninitialized<int>(offsets[rows]), ends = LargeArrays.Uninitialized<int>(rows);
        double[] weights = LargeArrays.Uninitialized<double>(offsets[rows]);
        team.ForRanges(rows, RowPartition.RowsPerTask, (from, to, _) => Array.Copy(offsets, from, ends, from, to - from));
        EdgeDealer.Deal(lists, rows, offsets, new Placer(ends, columns, weights), team);

        return Merge(new WeightedGraph(offsets, columns, weights, excess), team);
    }

    /// <summary>Sorts each row and adds its repeated columns. The argument is used up.</summary>
    public static WeightedGraph Merge(WeightedGraph unmerged, Team team)
    {
        int[] offsets = new int[unmerged.RowCount + 1];
        unmerged.ForChunks(team, (from, to, _) => MergeRows(unmerged, from, to, offsets));
        RowPartition.Accumulate(offsets, team);
        return offsets[^1] == unmerged.EntryCount ? unmerged : Compact(unmerged, offsets, team);
    }

    /// <summary>Sorts one row by column. Equal columns end in an order that depends on their weights alone.</summary>
    [MethodImpl(Compile.Hot)]
    public static void SortRow(Span<int> columns, Span<double> weights)
    {
        if (columns.Length > ShortRow && !IsAscending(columns))
        {
            columns.Sort(weights);
            for (int first = 0, next = 1; first < columns.Length; first = next++)
            {
                while (next < columns.Length && columns[next] == columns[first])
                {
                    next++;
                }

                weights[first..next].Sort();
            }

            return;
        }

        for (int i = 1; i < columns.Length; i++)
        {
            (int column, double weight, int at) = (columns[i], weights[i], i);
            for (; at > 0 && (columns[at - 1] > column || (columns[at - 1] == column && weights[at - 1] > weight)); at--)
            {
                (columns[at], weights[at]) = (columns[at - 1], weights[at - 1]);
            }

            (columns[at], weights[at]) = (column, weight);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static bool IsAscending(Span<int> columns)
    {
        int i = 1;
        while (i < columns.Length && columns[i - 1] < columns[i])
        {
            i++;
        }

        return i >= columns.Length;
    }

    [MethodImpl(Compile.Hot)]
    private static void MergeRows(WeightedGraph graph, int from, int to, int[] counts)
    {
        for (int row = from; row < to; row++)
        {
            Span<int> columns = graph.Columns.AsSpan(graph.Offsets[row], graph.Degree(row));
            Span<double> weights = graph.Weights.AsSpan(graph.Offsets[row], columns.Length);
            SortRow(columns, weights);
            int kept = 0;
            for (int i = 0; i < columns.Length;)
            {
                (int column, double weight) = (columns[i], weights[i]);
                for (i++; i < columns.Length && columns[i] == column; i++)
                {
                    weight += weights[i];
                }

                (columns[kept], weights[kept]) = (column, weight);
                kept += weight != 0 ? 1 : 0;
            }

            counts[row + 1] = kept;
        }
    }

    private static WeightedGraph Compact(WeightedGraph source, int[] offsets, Team team)
    {
        int[] columns = LargeArrays.Uninitialized<int>(offsets[^1]);
        double[] weights = LargeArrays.Uninitialized<double>(offsets[^1]);
        source.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                int count = offsets[row + 1] - offsets[row];
                source.Neighbours(row)[..count].CopyTo(columns.AsSpan(offsets[row]));
                source.WeightsOf(row)[..count].CopyTo(weights.AsSpan(offsets[row]));
            }
        });
        return new WeightedGraph(offsets, columns, weights, source.Excess);
    }

    private readonly struct Counter(int[] counts) : IEdgeTaker
    {
        [MethodImpl(Compile.Inline)]
        public void Take(int row, int column, double weight) => counts[row + 1]++;
    }

    private readonly struct Placer(int[] ends, int[] columns, double[] weights) : IEdgeTaker
    {
        [MethodImpl(Compile.Inline)]
        public void Take(int row, int column, double weight)
        {
            int at = ends[row]++;
            (columns[at], weights[at]) = (column, weight);
        }
    }
}
