using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>Union-find that many threads may use at once. A set is named by its lowest member, whatever the order of the joins.</summary>
internal sealed class DisjointSets
{
    private readonly int[] _parents;

    public DisjointSets(int count, Team? team = null)
    {
        _parents = LargeArrays.Uninitialized<int>(count);
        Reset(team);
    }

    public void Reset(Team? team = null) => ForMembers(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
    {
        int[] parents = _parents;
        for (int member = from; member < to; member++)
        {
            parents[member] = member;
        }
    });

    /// <summary>Joins the ends of every edge whose weight has at least this size.</summary>
    public static DisjointSets Of(WeightedGraph graph, double leastWeight, Team team) => Of(graph, new AtLeast(leastWeight), team);

    public static DisjointSets Of<TFilter>(WeightedGraph graph, TFilter filter, Team team)
        where TFilter : struct, IEdgeFilter
    {
        var sets = new DisjointSets(graph.RowCount, team);
        graph.ForChunks(team, (from, to, _) => sets.JoinRows(graph, filter, from, to));
        return sets;
    }

    [MethodImpl(Compile.Inline)]
    public int Find(int member)
    {
        int[] parents = _parents;
        int parent = parents[member];
        for (int above = parents[parent]; above != parent; above = parents[parent])
        {
            // Only a member that is no longer a root is rewritten, and only to an ancestor, so a race loses nothing.
            parents[member] = above;
            (member, parent) = (parent, above);
        }

        return parent;
    }

    [MethodImpl(Compile.Inline)]
    public void Join(int first, int second)
    {
        if (_parents[first] != _parents[second])
        {
            Link(first, second);
        }
    }

    /// <summary>Each member's set, numbered in order of their lowest members. Nothing may be asked afterwards.</summary>
    public int[] Number(out int count, Team? team = null)
    {
        (int[] parents, int[] labels) = (_parents, LargeArrays.Uninitialized<int>(_parents.Length));
        int[] setsBefore = new int[Team.ChunkCount(labels.Length, RowPartition.RowsPerTask) + 1];
        ForMembers(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            int roots = 0;
            for (int member = from; member < to; member++)
            {
                roots += (labels[member] = Find(member)) == member ? 1 : 0;
            }

            setsBefore[(from / RowPartition.RowsPerTask) + 1] = roots;
        });
        RowPartition.Accumulate(setsBefore);
        ForMembers(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int member = from, number = setsBefore[from / RowPartition.RowsPerTask]; member < to; member++)
            {
                parents[member] = number;
                number += labels[member] == member ? 1 : 0;
            }
        });
        ForMembers(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int member = from; member < to; member++)
            {
                labels[member] = parents[labels[member]];
            }
        });
        count = setsBefore[^1];
        return labels;
    }

    private void ForMembers(Team? team, Action<int, int, int> body) => (team ?? Team.Uncounted(1)).ForRanges(_parents.Length, RowPartition.RowsPerTask, body);

    /// <summary>Filtering a batch of edges without branches, and then joining them, lets the cache misses overlap.</summary>
    [MethodImpl(Compile.Hot)]
    private void JoinRows<TFilter>(WeightedGraph graph, TFilter filter, int from, int to)
        where TFilter : struct, IEdgeFilter
    {
        const int Batch = 256;
        Span<int> rows = stackalloc int[Batch], others = stackalloc int[Batch];
        (int[] offsets, int[] columns, double[] weights) = (graph.Offsets, graph.Columns, graph.Weights);
        int count = 0;
        for (int row = from; row < to; row++)
        {
            for (int entry = offsets[row], end = offsets[row + 1]; entry < end && columns[entry] < row; entry++)
            {
                (rows[count], others[count]) = (row, columns[entry]);
                Prefetch.Element<int>(_parents, columns[entry]);
                count += filter.Keeps(row, columns[entry], weights[entry]) ? 1 : 0;
                if (count == Batch)
                {
                    JoinAll(rows, others);
                    count = 0;
                }
            }
        }

        JoinAll(rows[..count], others);
    }

    [MethodImpl(Compile.Hot)]
    private void JoinAll(ReadOnlySpan<int> firsts, ReadOnlySpan<int> seconds)
    {
        for (int i = 0; i < firsts.Length; i++)
        {
            Join(firsts[i], seconds[i]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Link(int first, int second)
    {
        while ((first = Find(first)) != (second = Find(second)))
        {
            (int low, int high) = first < second ? (first, second) : (second, first);
            if (Interlocked.CompareExchange(ref _parents[high], low, high) == high)
            {
                return;
            }
        }
    }

    private readonly struct AtLeast(double leastWeight) : IEdgeFilter
    {
        [MethodImpl(Compile.Inline)]
        public bool Keeps(int row, int column, double weight) => Math.Abs(weight) >= leastWeight;
    }
}
