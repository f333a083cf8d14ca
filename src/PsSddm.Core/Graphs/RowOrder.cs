using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>Orders of a graph's rows. Row i of the result is row <c>order[i]</c> of the original.</summary>
internal static class RowOrder
{
    /// <summary>How far ahead rows that are copied, and single entries of a scattered array, are prefetched.</summary>
    private const int RowsAhead = 12, EntriesAhead = 32;

    /// <summary>Breadth first, component by component: on a mesh, neighbours end up at most a layer apart.</summary>
    public static int[] BreadthFirst(WeightedGraph graph, Team team)
    {
        using var workspace = new Workspace(team);
        return new BreadthFirstSearch(graph, workspace).Run();
    }

    /// <summary>Turns an order into each row's place in it, and back.</summary>
    public static int[] Inverse(int[] order, Team team)
    {
        int[] places = LargeArrays.Uninitialized<int>(order.Length);
        team.ForRanges(order.Length, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int place = from; place < to; place++)
            {
                places[order[place]] = place;
            }
        });
        return places;
    }

    public static WeightedGraph Apply(WeightedGraph graph, int[] order, Team team)
    {
        int rows = graph.RowCount;
        using var workspace = new Workspace(team);
        Slab<int> places = workspace.Take<int>(rows), sources = workspace.Take<int>(rows);
        int[] offsets = LargeArrays.Uninitialized<int>(rows + 1);
        double[] excess = LargeArrays.Uninitialized<double>(rows);
        team.ForRanges(rows, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            (int[] oldOffsets, double[] oldExcess) = (graph.Offsets, graph.Excess);
            for (int row = from; row < to; row++)
            {
                int old = order[row], soon = order[Math.Min(row + RowsAhead, to - 1)];
                Prefetch.Element<int>(places.Span, soon);
                Prefetch.Element<int>(oldOffsets, soon);
                Prefetch.Element<double>(oldExcess, soon);
                (places[old], sources[row], offsets[row + 1], excess[row]) = (row, oldOffsets[old], oldOffsets[old + 1] - oldOffsets[old], oldExcess[old]);
            }
        });
        offsets[0] = 0;
        RowPartition.Accumulate(offsets, team);

        WeightedGraph result = graph.Rearranged(offsets, LargeArrays.Uninitialized<int>(graph.EntryCount), LargeArrays.Uninitialized<double>(graph.EntryCount), excess);
        result.ForChunks(team, (from, to, _) =>
        {
            // Separate passes let the cache misses of many rows overlap.
            CopyRows(graph, sources.Span, result, from, to);
            Renumber(result.Columns.AsSpan(offsets[from]..offsets[to]), places.Span);
            SortRows(result, from, to);
        });
        return result;
    }

    [MethodImpl(Compile.Hot)]
    private static void CopyRows(WeightedGraph graph, ReadOnlySpan<int> sources, WeightedGraph result, int from, int to)
    {
        // Where all weights are equal, reading the first ones again spares a cache miss a row.
        int weightMask = graph.IsUniform ? 0 : -1;
        (int[] oldColumns, int[] columns, int[] offsets, double[] oldWeights, double[] weights) = (graph.Columns, result.Columns, result.Offsets, graph.Weights, result.Weights);
        for (int row = from, entry = offsets[from]; row < to; row++)
        {
            int ahead = Math.Min(row + RowsAhead, to - 1), first = sources[ahead], last = first + offsets[ahead + 1] - offsets[ahead] - 1;
            Prefetch.Element<int>(oldColumns, first);
            Prefetch.Element<int>(oldColumns, last);
            Prefetch.Element<double>(oldWeights, first & weightMask);
            Prefetch.Element<double>(oldWeights, last & weightMask);
            for (int source = sources[row], end = offsets[row + 1]; entry < end; entry++, source++)
            {
                columns[entry] = oldColumns[source];
                weights[entry] = oldWeights[source & weightMask];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Renumber(Span<int> columns, ReadOnlySpan<int> places)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            Prefetch.Element(places, columns[Math.Min(i + EntriesAhead, columns.Length - 1)]);
            columns[i] = places[columns[i]];
        }
    }

    /// <summary>A row that fits a register is ranked by comparisons that never mispredict. Its columns are distinct.</summary>
    [MethodImpl(Compile.Hot)]
    private static void SortRows(WeightedGraph graph, int from, int to)
    {
        const int Width = 8;
        Span<int> keys = stackalloc int[Width];
        Span<double> values = stackalloc double[Width];
        for (int row = from, end = graph.Offsets[to]; row < to; row++)
        {
            int first = graph.Offsets[row], degree = graph.Degree(row);
            Span<int> columns = graph.Columns.AsSpan(first, degree);
            Span<double> weights = graph.Weights.AsSpan(first, degree);
            if (degree > Width || first + Width > end)
            {
                GraphAssembler.SortRow(columns, weights);
                continue;
            }

            Vector256<int> all = Vector256.Create(graph.Columns, first);
            all.CopyTo(keys);
            Vector256.Create(graph.Weights, first).CopyTo(values);
            Vector256.Create(graph.Weights, first + 4).CopyTo(values[4..]);
            for (int i = 0, own = (1 << degree) - 1; i < degree; i++)
            {
                int rank = BitOperations.PopCount(Vector256.GreaterThan(Vector256.Create(keys[i]), all).ExtractMostSignificantBits() & (uint)own);
                (columns[rank], weights[rank]) = (keys[i], values[i]);
            }
        }
    }
}
