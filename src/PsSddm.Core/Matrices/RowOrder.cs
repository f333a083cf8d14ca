using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>Orders of a graph's rows. Row i of the result is row <c>order[i]</c> of the original.</summary>
internal static unsafe class RowOrder
{
    /// <summary>Rows of the queue between the prefetch of a row's columns and their use, and as many again for its offset.</summary>
    private const int LookAhead = 8;

    /// <summary>Breadth first, component by component: on a mesh, neighbours end up at most a layer apart.</summary>
    [MethodImpl(Compile.Hot)]
    public static int[] BreadthFirst(WeightedGraph graph, Team team)
    {
        using var workspace = new Workspace(team);
        int* queue = workspace.Take<int>(graph.RowCount + 1).Pointer;
        byte* seen = workspace.TakeZeroed<byte>(graph.RowCount).Pointer;
        fixed (int* offsets = graph.Offsets, columns = graph.Columns)
        {
            for (int root = 0, head = 0, tail = 0; head < graph.RowCount; head++)
            {
                if (head == tail)
                {
                    root += new Span<byte>(seen + root, graph.RowCount - root).IndexOf((byte)0);
                    (queue[tail++], seen[root]) = (root, 1);
                }

                if (head + (2 * LookAhead) < tail)
                {
                    Prefetch.Line(offsets + queue[head + (2 * LookAhead)]);
                    Prefetch.Line(columns + offsets[queue[head + LookAhead]]);
                }

                for (int* column = columns + offsets[queue[head]], end = columns + offsets[queue[head] + 1]; column < end; column++)
                {
                    queue[tail] = *column;
                    tail += 1 - seen[*column];
                    seen[*column] = 1;
                }

                if ((head & 0xFFF) == 0)
                {
                    team.ThrowIfCancelled();
                }
            }
        }

        return new Span<int>(queue, graph.RowCount).ToArray();
    }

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

        WeightedGraph result = graph.Rearranged(offsets, LargeArrays.Uninitialized<int>(graph.EntryCount), LargeArrays.Uninitialized<double>(graph.EntryCount), excess);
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
