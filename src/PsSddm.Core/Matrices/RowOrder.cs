using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>Orders of a graph's rows. Row i of the result is row <c>order[i]</c> of the original.</summary>
internal static class RowOrder
{
    public static WeightedGraph Apply(WeightedGraph graph, int[] order, Team team)
    {
        int rows = graph.RowCount;
        int[] places = LargeArrays.Uninitialized<int>(rows), offsets = LargeArrays.Uninitialized<int>(rows + 1);
        double[] excess = LargeArrays.Uninitialized<double>(rows);
        team.ForRanges(rows, 1 << 14, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                (places[order[row]], offsets[row + 1], excess[row]) = (row, graph.Degree(order[row]), graph.Excess[order[row]]);
            }
        });
        offsets[0] = 0;
        GraphAssembler.Accumulate(offsets);

        var result = new WeightedGraph(offsets, LargeArrays.Uninitialized<int>(graph.EntryCount), LargeArrays.Uninitialized<double>(graph.EntryCount), excess);
        result.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            // Copying first and sorting afterwards lets the cache misses of many rows overlap.
            for (int row = from; row < to; row++)
            {
                for (int entry = offsets[row], source = graph.Offsets[order[row]]; entry < offsets[row + 1]; entry++, source++)
                {
                    (result.Columns[entry], result.Weights[entry]) = (graph.Columns[source], graph.Weights[source]);
                }
            }

            foreach (ref int column in result.Columns.AsSpan(offsets[from]..offsets[to]))
            {
                column = places[column];
            }

            for (int row = from; row < to; row++)
            {
                GraphAssembler.SortRow(result.Columns.AsSpan(offsets[row], result.Degree(row)), result.Weights.AsSpan(offsets[row], result.Degree(row)));
            }
        });
        return result;
    }
}
