using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Tests.Matrices;

/// <summary>Passes that a team shares out, against plain loops. The graph has a giant component, many small ones and repeated edges.</summary>
public class SharedTraversalTests
{
    private const int Rows = 60_000, Listed = 3;

    private static readonly Edge[] s_edges = Draw(new Random(1));

    // Neighbours ascend.
    private static readonly ILookup<int, (int Column, double Weight)> s_rows = s_edges
        .Where(edge => edge.From != edge.To)
        .SelectMany(edge => new[] { edge, edge with { From = edge.To, To = edge.From } })
        .GroupBy(edge => (edge.From, edge.To), edge => edge.Weight)
        .OrderBy(group => group.Key.To)
        .ToLookup(group => group.Key.From, group => (group.Key.To, group.Sum()));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void AssemblyComponentsAndBreadthFirstOrderAreThoseOfPlainLoops(int threads)
    {
        using var team = new Team(threads);
        EdgeList[] lists = [new(), .. s_edges.Chunk(s_edges.Length / Listed).Select(ToList), new()];
        WeightedGraph graph = GraphAssembler.Assemble(lists, new double[Rows], team);
        Assert.True(Enumerable.Range(0, Rows).All(row => s_rows[row].SequenceEqual(graph.Neighbours(row).ToArray().Zip(graph.WeightsOf(row).ToArray()))));

        (List<int> order, int[] labels, int count) = ([], [.. Enumerable.Repeat(-1, Rows)], 0);
        for (int root = 0, head = 0; root < Rows; root++)
        {
            if (labels[root] < 0)
            {
                order.Add(root);
                labels[root] = count++;
            }

            for (; head < order.Count; head++)
            {
                foreach ((int column, _) in s_rows[order[head]].Where(entry => labels[entry.Column] < 0))
                {
                    order.Add(column);
                    labels[column] = count - 1;
                }
            }
        }

        var components = Components.Find(graph, team);
        Assert.True(count > 1000 && count == components.Count && labels.SequenceEqual(components.Of));
        Assert.True(order.SequenceEqual(RowOrder.BreadthFirst(graph, team)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(RowPartition.RowsPerTask)]
    [InlineData((5 * RowPartition.RowsPerTask) + 1)]
    public void SharedPrefixSumsHaveTheirClosedForm(int length)
    {
        using var team = new Team(5);
        int[] offsets = [.. Enumerable.Range(0, length)];
        RowPartition.Accumulate(offsets, team);
        Assert.True(Enumerable.Range(0, length).All(at => offsets[at] == at * (at + 1L) / 2));
    }

    [Fact]
    public void SharedPrefixSumsDoNotWrap()
    {
        using var team = new Team(5);
        Assert.Throws<OverflowException>(() => RowPartition.Accumulate([.. Enumerable.Repeat(1 << 16, 1 << 16)], team));
    }

    /// <summary>Whole weights add up to the same bits in any order.</summary>
    private static Edge[] Draw(Random random) =>
        [.. Enumerable.Range(0, 3 * Rows).Select(k => random.Next(Rows * 19 / 20) is var from && k % 2 == 0 ? new Edge(from, random.Next(Rows * 19 / 20), 1 + random.Next(9)) : new Edge(from, from ^ random.Next(3), 1))];

    private static EdgeList ToList(Edge[] edges)
    {
        var list = new EdgeList(edges.Length);
        list.Fill(edges);
        return list;
    }
}
