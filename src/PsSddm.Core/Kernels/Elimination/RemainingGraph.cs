using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>Turns the rows that an elimination left into a graph of their own, whose parallel edges are still to be merged.</summary>
internal static unsafe class RemainingGraph
{
    private const int RowsPerTask = 1 << 9;

    /// <param name="order">From <paramref name="first"/> on, the live rows in ascending order.</param>
    public static WeightedGraph Extract(LiveGraph graph, int[] order, int first, double scale, Team team)
    {
        int rows = order.Length - first;
        using var workspace = new Workspace(team);
        Slab<int> places = workspace.Take<int>(order.Length);
        int[] offsets = new int[rows + 1];
        double[] excess = LargeArrays.Uninitialized<double>(rows);
        team.ForRanges(rows, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                LiveRow* live = graph.Rows + order[first + row];
                (places[order[first + row]], offsets[row + 1], excess[row]) = (row, live->Degree, scale * live->Excess);
            }
        });
        RowPartition.Accumulate(offsets, team);

        var unmerged = new WeightedGraph(offsets, LargeArrays.Uninitialized<int>(offsets[rows]), LargeArrays.Uninitialized<double>(offsets[rows]), excess);
        unmerged.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                LiveRow* live = graph.Rows + order[first + row];
                graph.DropDeadEdges(live);
                for (int i = 0; i < live->Count; i++)
                {
                    (unmerged.Columns[offsets[row] + i], unmerged.Weights[offsets[row] + i]) = (places[live->Edges[i].Other], scale * live->Edges[i].Weight);
                }
            }
        });
        return unmerged;
    }
}
