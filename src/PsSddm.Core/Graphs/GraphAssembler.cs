using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>Turns lists of edges into a <see cref="WeightedGraph"/>.</summary>
internal static class GraphAssembler
{
    /// <summary>Edges that make a parallel part worth its own pass over the lists.</summary>
    private const int EdgesPerPart = 1 << 15;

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

        // Each part reads every edge and writes only its own rows, so a row sees its edges in list order at any part count.
        int parts = (int)Math.Clamp(edges / EdgesPerPart, 1, team.Size);
        int[] offsets = new int[rows + 1];
        team.For(parts, (part, _) => Count(lists, (int)((long)rows * part / parts), (int)((long)rows * (part + 1) / parts), offsets, team));
        RowPartition.Accumulate(offsets, team);

        int[] columns = LargeArrays.Uninitialized<int>(offsets[rows]);
        double[] weights = LargeArrays.Uninitialized<double>(offsets[rows]);
        int[] ends = (int[])offsets.Clone();
        int[] bounds = RowPartition.IntoParts(offsets, rows, parts);
        team.For(parts, (part, _) => Scatter(lists, bounds[part], bounds[part + 1], ends, columns, weights, team));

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
    private static void Count(IReadOnlyList<EdgeList> lists, int from, int to, int[] counts, Team team)
    {
        for (int list = 0; list < lists.Count; list++)
        {
            team.ThrowIfCancelled();
            foreach (Edge edge in lists[list].Edges)
            {
                if (edge.From != edge.To && (uint)(edge.From - from) < (uint)(to - from))
                {
                    counts[edge.From + 1]++;
                }

                if (edge.From != edge.To && (uint)(edge.To - from) < (uint)(to - from))
                {
                    counts[edge.To + 1]++;
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Scatter(IReadOnlyList<EdgeList> lists, int from, int to, int[] ends, int[] columns, double[] weights, Team team)
    {
        for (int list = 0; list < lists.Count; list++)
        {
            team.ThrowIfCancelled();
            foreach (Edge edge in lists[list].Edges)
            {
                if (edge.From != edge.To && (uint)(edge.From - from) < (uint)(to - from))
                {
                    int at = ends[edge.From]++;
                    (columns[at], weights[at]) = (edge.To, edge.Weight);
                }

                if (edge.From != edge.To && (uint)(edge.To - from) < (uint)(to - from))
                {
                    int at = ends[edge.To]++;
                    (columns[at], weights[at]) = (edge.From, edge.Weight);
                }
            }
        }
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
}
