using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Elimination;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Solving;
using static PsSddm.Tests.Chains.ChainCases;

namespace PsSddm.Tests.Chains;

public class ThinningTests
{
    private static readonly ReferenceMatrix s_rough = Grid([24, 24, 24], decades: 8);

    [Fact]
    public void AnEdgeIsDroppedOnlyIfKeptEdgesOfTwiceItsWeightJoinItsEnds()
    {
        Thinning thinning = Backbone.Thin(s_rough.Matrix.Graph, 1, Team.Uncounted(2))!.Value;
        Assert.True(Array.TrueForAll(s_rough.Edges, edge => thinning.Sample(edge.From, edge.To, edge.Weight) == thinning.Sample(edge.To, edge.From, edge.Weight)));

        // Kruskal's order, in which an edge that was sampled is asked about at twice its weight.
        bool IsWhole(Edge edge) => thinning.Sample(edge.From, edge.To, edge.Weight) == (edge.Weight, 1);
        var sets = new DisjointSets(s_rough.RowCount);
        foreach (Edge edge in s_rough.Edges.OrderByDescending(edge => IsWhole(edge) ? edge.Weight : 2 * edge.Weight))
        {
            Assert.True(IsWhole(edge) || sets.Find(edge.From) == sets.Find(edge.To));
            sets.Join(edge.From, edge.To);
        }

        Edge[] sampled = Array.FindAll(s_rough.Edges, edge => !IsWhole(edge));
        Assert.InRange(sampled.Length, 0.4 * s_rough.Edges.Length, 0.7 * s_rough.Edges.Length);
        Assert.Equal(0.5, sampled.Sum(edge => thinning.Sample(edge.From, edge.To, edge.Weight) is (var weight, 1) ? weight : 0) / sampled.Sum(edge => edge.Weight), 0.05);
    }

    [Fact]
    public void AThinnedChainIsSmallerAndGivesTheExactFactorsAnswer()
    {
        (InverseChain thinned, double[] b) = (s_rough.Matrix.Chain(), s_rough.RightHandSide(Load.Random));
        Assert.InRange(thinned.NonZeroCount, 0, 0.95 * s_rough.Matrix.Chain(ChainMethod.Elimination).NonZeroCount);
        SddmSolution solution = thinned.Solve(b).OrThrow();
        Assert.InRange(solution.Iterations, 1, 40);
        Solves.AssertClose(s_rough.Matrix.Chain(ChainMethod.Cholesky).Solve(b).OrThrow().Values, solution.Values, 1e-6);
    }

    [Fact]
    public void AThinnedChainGivesWayWhereTheHeavyPathsAreLong()
    {
        // Heavy bands of two lines, joined end to end into a snake, with light rungs between them.
        const int Length = 1500, Lines = 16;
        var snake = new ReferenceMatrix(
            [.. from line in Enumerable.Range(0, Lines)
                from at in Enumerable.Range(0, Length)
                let row = (line * Length) + at
                from edge in new Edge[] { new(row, row + 1, 1), new(row, row + Length, line % 2 == 0 || at == (line % 4 == 1 ? Length - 1 : 0) ? 1 : 1e-3) }
                where edge.To == row + 1 ? at + 1 < Length : line + 1 < Lines
                select edge],
            [1, .. new double[(Length * Lines) - 1]]);
        Team team = Team.Uncounted(1);
        WeightedGraph graph = snake.Matrix.Graph;
        var chain = new InverseChain(SddmReduction.Of(snake.Matrix, team), EliminationBuilder.Build(graph, 1, 1, team, mayThin: true), ChainMethod.Auto, 1, default);
        long bytes = chain.Bytes;
        Assert.InRange(chain.IterationsToSolve(snake, Load.Random), 1, 260);
        Assert.True(chain.HasFallback && chain.Bytes > bytes);
    }
}
