using PsSddm.Graphs;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using PsSddm.Tests.Solving;
using static PsSddm.ChainLevelKind;
using static PsSddm.Tests.Chains.ChainCases;

namespace PsSddm.Tests.Chains;

public class AutoTests
{
    private static ReferenceMatrix Case(string name) => name switch
    {
        "dominant" => Grid([200, 200], shift: 1),
        "small" => Grid([30, 30]),
        "mesh" => Grid([30, 30, 30]),
        "shuffled mesh" => Grid([200, 200], shuffled: true),
        "rough mesh" => Grid([200, 200], decades: 8, shuffled: true),
        "tree" => Tree(20_000, 1),
        "expander" => Expander(20_000, 0),
        "weighted expander" => Expander(20_000, 3),
        "rough expander" => Expander(100_000, 8),
        _ => Necklace(200, 45),
    };

    [Theory]
    [InlineData("dominant", Diagonal, Diagonal, 40)]
    [InlineData("small", Elimination, Elimination, 30)]
    [InlineData("mesh", Aggregation, Elimination, 15)]
    [InlineData("shuffled mesh", Aggregation, Elimination, 20)]
    [InlineData("rough mesh", Elimination, Elimination, 45)]
    [InlineData("tree", Elimination, Elimination, 15)]
    [InlineData("expander", Diagonal, Diagonal, 30)]
    [InlineData("weighted expander", Elimination, Diagonal, 80)]
    [InlineData("rough expander", Elimination, Diagonal, 70)]
    [InlineData("necklace", Aggregation, Elimination, 60)]
    public void EachFamilyGetsItsKindsOfLevelAtAnyThreadCount(string name, ChainLevelKind first, ChainLevelKind last, int mostIterations)
    {
        ReferenceMatrix graph = Case(name);
        InverseChain chain = graph.Matrix.Chain();
        Assert.Equal((first, last), (chain.Levels[0].Kind, chain.Levels[^1].Kind));
        Assert.InRange(chain.IterationsToSolve(graph, Load.Image), 1, mostIterations);

        double[] b = graph.RightHandSide(Load.Random);
        Solves.AssertSameBits(chain.Apply(b), Threads.Several(name == "small" ? 1 : 7, () => graph.Matrix.Chain(threads: 7)).Apply(b));
    }

    [Fact]
    public void ALightChainKnowsTheConstantVector()
    {
        // All the current leaves through the one grounded row, which lifts every potential by about the row count.
        InverseChain chain = Expander(20_000, 0).Matrix.Chain();
        Assert.All(chain.Apply(Enumerable.Repeat(1.0, 20_000).ToArray()), value => Assert.InRange(value, 20_000, 20_001));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1.0)]
    public void ALightChainEliminatesAMeshThatHangsOnAnExpander(double groundOfTheFarCorner)
    {
        const int Core = 40_000, Side = 70, Rows = Core + (Side * Side);
        Edge[] mesh = [.. Grid([Side, Side]).Edges.Select(edge => new Edge(Core + edge.From, Core + edge.To, 1))];
        var tied = new ReferenceMatrix([.. Expander(Core, 0).Edges, .. mesh, .. Enumerable.Range(0, Side).Select(row => new Edge(row * 500, Core + row, 1))], [.. new double[Rows - 1], groundOfTheFarCorner]);
        InverseChain chain = tied.Matrix.Chain();

        // An elimination of the expander would have several entries for each of its edges.
        Assert.InRange(chain.NonZeroCount, Rows + mesh.Length, Rows + (10 * mesh.Length));
        var random = new Random(1);
        double[] truth = tied.Project([.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())]), b = tied.Residual(new double[Rows], truth).Times(-1);
        SddmSolution solution = chain.Solve(b).OrThrow();
        Solves.AssertClose(truth, solution.Values, 1e-6);
        Assert.InRange(solution.Iterations, 1, 60);
        Solves.AssertSameBits(chain.Apply(b), tied.Matrix.Chain(threads: 3).Apply(b));
    }
}
