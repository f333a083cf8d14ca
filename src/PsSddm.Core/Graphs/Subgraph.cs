using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>Chooses edges. It must say the same from both ends.</summary>
internal interface IEdgeFilter
{
    bool Keeps(int row, int column, double weight);
}

/// <summary>Part of a graph as a graph of its own. An edge that is dropped becomes excess, so every row keeps its diagonal.</summary>
internal static class Subgraph
{
    private const int EntriesAhead = 32;

    /// <summary>Some rows, with the edges among them.</summary>
    /// <param name="rows">Ascending.</param>
    public static WeightedGraph Induced(WeightedGraph graph, int[] rows, Team team)
    {
        int[] places = new int[graph.RowCount];
        Array.Fill(places, -1);
        for (int place = 0; place < rows.Length; place++)
        {
            places[rows[place]] = place;
        }

        return Of(graph, new Placed(places), team, rows, places);
    }

    /// <param name="rows">The rows to take, ascending; by default all. No kept edge may leave them.</param>
    /// <param name="places">Where each of them is in <paramref name="rows"/>.</param>
    /// <param name="readByColumn">An array that the filter reads at each edge's far end, to be prefetched.</param>
    public static WeightedGraph Of<TFilter>(WeightedGraph graph, TFilter filter, Team team, int[]? rows = null, int[]? places = null, double[]? readByColumn = null)
        where TFilter : struct, IEdgeFilter
    {
        int count = rows?.Length ?? graph.RowCount;
        int[] starts = rows is null ? graph.Offsets : [0, .. Array.ConvertAll(rows, graph.Degree)], offsets = new int[count + 1];
        if (rows is not null)
        {
            RowPartition.Accumulate(starts, team);
        }

        // The filter's answers are kept, since it may miss the cache for each.
        byte[] isKept = LargeArrays.Uninitialized<byte>(starts[count]);
        double[] excess = LargeArrays.Uninitialized<double>(count);
        int[] chunks = RowPartition.ByWork(starts, count, WeightedGraph.WorkPerChunk);
        team.For(chunks.Length - 1, [MethodImpl(Compile.Hot)] (task, _) =>
        {
            (TFilter chooser, int[] columns, double[] weights) = (filter, graph.Columns, graph.Weights);
            ReadOnlySpan<double> announced = readByColumn;
            int ahead = Math.Min(EntriesAhead, graph.EntryCount - 1), lastAnnouncer = graph.EntryCount - 1 - ahead;
            for (int place = chunks[task]; place < chunks[task + 1]; place++)
            {
                int row = rows?[place] ?? place, kept = 0, entry = graph.Offsets[row];
                double dropped = graph.Excess[row];
                foreach (ref byte mark in isKept.AsSpan(starts[place]..starts[place + 1]))
                {
                    Prefetch.Element(announced, columns[Math.Min(entry, lastAnnouncer) + ahead]);
                    mark = chooser.Keeps(row, columns[entry], weights[entry]) ? (byte)1 : (byte)0;
                    (kept, dropped) = (kept + mark, dropped + ((1 - mark) * Math.Abs(weights[entry++])));
                }

                (offsets[place + 1], excess[place]) = (kept, dropped);
            }
        });
        RowPartition.Accumulate(offsets, team);
        var part = new WeightedGraph(offsets, LargeArrays.Uninitialized<int>(offsets[^1]), LargeArrays.Uninitialized<double>(offsets[^1]), excess);
        team.ForRanges(chunks, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            (int[] columns, double[] weights, int[] keptColumns, double[] keptWeights, byte[] marks) = (graph.Columns, graph.Weights, part.Columns, part.Weights, isKept);

            // Consecutive rows are copied as one, which spares a mispredicted branch for each.
            for (int place = from, run = rows is null ? to - from : 1; place < to; place += run)
            {
                for (int entry = graph.Offsets[rows?[place] ?? place], mark = starts[place], at = offsets[place], end = offsets[place + run]; at < end; entry++, at += marks[mark++])
                {
                    (keptColumns[at], keptWeights[at]) = (places?[columns[entry]] ?? columns[entry], weights[entry]);
                }
            }
        });
        return part;
    }

    private readonly struct Placed(int[] places) : IEdgeFilter
    {
        public bool Keeps(int row, int column, double weight) => places[column] >= 0;
    }
}
